package org.simsa.deploy.artifact;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.jar.Attributes;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.jar.Manifest;
import java.util.regex.Pattern;
import org.osgi.framework.Constants;
import org.osgi.framework.Version;
import org.simsa.api.SimsaModule;
import org.simsa.deploy.artifact.Artifact.DeclaredModule;
import org.simsa.spi.Printable;

/** Reads what a bundle is from its manifest and its component descriptions. */
public final class BundleReader {
    private BundleReader() {}

    static boolean isBundle(Path file) throws IOException {
        try (JarFile jar = new JarFile(file.toFile(), false)) {
            return headers(jar).getValue(Constants.BUNDLE_SYMBOLICNAME) != null;
        }
    }

    /** Whether it holds a module that its manifest knows nothing of, as when a build has packed a library over it. */
    static boolean hasALibrarysManifest(Path file) throws IOException {
        try (JarFile jar = new JarFile(file.toFile(), false)) {
            Attributes headers = headers(jar);
            if (importsApi(headers)
                    || header(headers, Constants.BUNDLE_SYMBOLICNAME).startsWith("org.simsa.")) {
                return false;
            }
            boolean marked = false;
            for (JarEntry entry : Collections.list(jar.entries())) {
                if (entry.getName().endsWith(".class") && !entry.getName().startsWith("org/simsa/") && !marked) {
                    try (InputStream in = jar.getInputStream(entry)) {
                        marked = new String(in.readAllBytes(), ISO_8859_1).contains("Lorg/simsa/api/ModuleInfo;");
                    }
                }
            }
            return marked && declaredModules(jar, headers).isEmpty();
        } catch (DeployException saidWhenItIsRead) {
            return false;
        }
    }

    /** Whether the bundle uses the module API without any way to register a module: as a component, or by hand. */
    static boolean mayLackComponent(Artifact bundle) throws IOException {
        try (JarFile jar = new JarFile(bundle.file().toFile(), false)) {
            Attributes headers = headers(jar);
            return bundle.module() == null
                    && headers.getValue(Constants.BUNDLE_ACTIVATOR) == null
                    && !header(headers, Constants.IMPORT_PACKAGE).contains(Constants.class.getPackageName())
                    && importsApi(headers);
        }
    }

    public static Artifact read(Path file, String digest) throws IOException, DeployException {
        try (JarFile jar = new JarFile(file.toFile(), false)) {
            Attributes headers = headers(jar);
            if (headers.getValue(Constants.FRAGMENT_HOST) != null) {
                throw new DeployException("it is a fragment of another bundle, and fragments cannot be deployed.");
            }
            List<DeclaredModule> modules = declaredModules(jar, headers);
            if (modules.size() > 1) {
                throw ModuleClass.tooMany(
                        modules.stream().map(DeclaredModule::component).toList());
            }
            if (!modules.isEmpty() && !importsApi(headers) && jar.getEntry("org/simsa/api/SimsaModule.class") != null) {
                throw new DeployException("it holds its own copy of org.simsa.api. Import that package instead:"
                        + " in Maven, give simsa-core the scope 'provided'.");
            }
            return new Artifact(
                    file,
                    digest,
                    header(headers, Constants.BUNDLE_SYMBOLICNAME)
                            .split(";", 2)[0]
                            .trim(),
                    version(headers),
                    modules.isEmpty() ? null : modules.get(0),
                    !header(headers, Constants.EXPORT_PACKAGE).isBlank());
        }
    }

    private static Attributes headers(JarFile jar) throws IOException {
        Manifest manifest = jar.getManifest();
        return manifest == null ? new Attributes() : manifest.getMainAttributes();
    }

    private static String header(Attributes headers, String name) {
        return Objects.requireNonNullElse(headers.getValue(name), "");
    }

    private static boolean importsApi(Attributes headers) {
        return header(headers, Constants.IMPORT_PACKAGE).contains(SimsaModule.class.getPackageName());
    }

    private static Version version(Attributes headers) throws DeployException {
        String text = header(headers, Constants.BUNDLE_VERSION);
        try {
            return Version.parseVersion(text);
        } catch (IllegalArgumentException e) {
            throw new DeployException(
                    "its Bundle-Version, " + Printable.of(text) + ", must be written like 1.2.0 or 1.2.0.beta.");
        }
    }

    private static List<DeclaredModule> declaredModules(JarFile jar, Attributes headers)
            throws IOException, DeployException {
        Set<DeclaredModule> modules = new LinkedHashSet<>();
        for (String clause : header(headers, "Service-Component").split(",")) {
            String path = clause.split(";", 2)[0].trim().replaceFirst("^/", "");
            Pattern pattern = Pattern.compile(Pattern.quote(path).replace("*", "\\E[^/]*\\Q"));
            for (JarEntry entry : Collections.list(jar.entries())) {
                if (pattern.matcher(entry.getName()).matches()) {
                    try (InputStream in = jar.getInputStream(entry)) {
                        modules.addAll(ComponentXml.modulesIn(in, entry.getName()));
                    }
                }
            }
        }
        return List.copyOf(modules);
    }
}
