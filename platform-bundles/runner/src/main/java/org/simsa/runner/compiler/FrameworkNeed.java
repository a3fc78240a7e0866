package org.simsa.runner.compiler;

import static java.nio.charset.StandardCharsets.UTF_8;

import aQute.bnd.header.Parameters;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.simsa.deploy.artifact.Artifact;
import org.simsa.deploy.artifact.BundleWrapper;
import org.simsa.runner.code.ModulePackager;
import org.simsa.runner.code.PlatformJars;

/** Tells a bundle that needs OSGi from one that a plain class loader serves as well, with less memory. */
final class FrameworkNeed {
    private static final Pattern MORE_THAN_A_CLASS =
            Pattern.compile("<reference|<properties|activate=|modified=|configuration-p|init=\"[1-9]");
    private static final int LONGEST_DESCRIPTION = 1 << 20;

    private FrameworkNeed() {}

    /** @param neighbours the bundles whose packages it could import */
    static boolean of(Artifact artifact, List<Path> neighbours) throws IOException {
        Path jar = artifact.file();
        Artifact.DeclaredModule module = artifact.module();
        if (module == null
                || artifact.exportsPackages()
                || !PlatformJars.header(jar, "Bundle-Activator").isEmpty()) {
            return true;
        }
        boolean ownClassPath = PlatformJars.header(jar, BundleWrapper.WRAPPED).isEmpty()
                && PlatformJars.header(jar, "Bundle-ClassPath").contains(".jar");
        return ownClassPath || usesComponents(jar, module) || importsFromOthers(jar, neighbours);
    }

    private static boolean usesComponents(Path jar, Artifact.DeclaredModule module) throws IOException {
        try (ZipFile zip = new ZipFile(jar.toFile())) {
            List<? extends ZipEntry> descriptions = zip.stream()
                    .filter(entry -> entry.getName().matches("OSGI-INF/[^/]*\\.xml"))
                    .toList();
            if (descriptions.size() != 1 || zip.getEntry(module.component().replace('.', '/') + ".class") == null) {
                return true;
            }
            byte[] xml = zip.getInputStream(descriptions.get(0)).readNBytes(LONGEST_DESCRIPTION);
            return MORE_THAN_A_CLASS.matcher(new String(xml, UTF_8)).find();
        }
    }

    private static boolean importsFromOthers(Path jar, List<Path> neighbours) throws IOException {
        Set<String> exported = new HashSet<>();
        for (Path neighbour : neighbours) {
            exported.addAll(new Parameters(PlatformJars.header(neighbour, "Export-Package")).keySet());
        }
        return !PlatformJars.header(jar, "Require-Bundle").isEmpty()
                || new Parameters(PlatformJars.header(jar, "Import-Package"))
                        .entrySet().stream()
                                .filter(clause ->
                                        !"optional".equals(clause.getValue().get("resolution:"))
                                                || exported.contains(clause.getKey()))
                                .map(Map.Entry::getKey)
                                .anyMatch(name -> !ModulePackager.isAlwaysOffered(name)
                                        && ModuleLayer.boot().modules().stream()
                                                .noneMatch(
                                                        jdk -> jdk.getPackages().contains(name)));
    }
}
