package org.simsa.deploy.artifact;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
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
import java.util.zip.CRC32;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import org.osgi.framework.Constants;
import org.osgi.framework.Version;
import org.simsa.api.SimsaModule;
import org.simsa.deploy.artifact.Artifact.DeclaredModule;
import org.simsa.spi.Printable;

/** Reads what a jar is: whether it is whole, and what its manifest and its component descriptions say. */
public final class BundleReader {
    private static final long MAX_UNPACKED_BYTES = 1L << 30;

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
            String name = header(headers, Constants.BUNDLE_SYMBOLICNAME).split(";", 2)[0];
            DeclaredModule module = modules.isEmpty() ? null : modules.get(0);
            boolean exports = !header(headers, Constants.EXPORT_PACKAGE).isBlank();
            return new Artifact(file, digest, name.trim(), version(headers), module, exports);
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

    /**
     * Whether a source file can import from it. False for a bundle that exports nothing, such as a shipped module,
     * and for a jar that is damaged or still being copied. */
    public static boolean isLibrary(Path file) {
        try (JarFile jar = new JarFile(file.toFile(), false)) {
            Attributes headers = headers(jar);
            return headers.getValue(Constants.BUNDLE_SYMBOLICNAME) == null
                    || headers.getValue(Constants.EXPORT_PACKAGE) != null;
        } catch (IOException e) {
            return false;
        }
    }

    /** Tells a whole jar from a part of one, and from something else under a jar's name. */
    static void requireWhole(Path jar) throws IOException, DeployException {
        try (ZipFile zip = new ZipFile(jar.toFile())) {
            long unpacked = 0;
            byte[] buffer = new byte[16 * 1024];
            for (ZipEntry entry : Collections.list(zip.entries())) {
                CRC32 checksum = new CRC32();
                try (InputStream in = zip.getInputStream(entry)) {
                    for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
                        checksum.update(buffer, 0, count);
                        unpacked += count;
                        if (unpacked > MAX_UNPACKED_BYTES) {
                            throw new DeployException("it unpacks to more than 1 GiB, which is the limit.");
                        }
                    }
                }
                if (checksum.getValue() != entry.getCrc()) {
                    throw new ZipException("wrong checksum");
                }
            }
        } catch (ZipException | EOFException | IllegalArgumentException e) {
            throw new DeployException(whatItIsInstead(jar));
        }
    }

    private static String whatItIsInstead(Path file) throws IOException {
        String start;
        try (InputStream in = Files.newInputStream(file)) {
            start = new String(in.readNBytes(256), UTF_8).replace("\uFEFF", "").strip();
        }
        if (start.startsWith("P") && (start.length() == 1 || start.startsWith("PK"))) {
            return "the jar is incomplete or damaged. If it is still being copied, it will load when it is whole.";
        }
        return start.startsWith("<") ? "it is a web page, not a jar. Download the jar again." : "it is not a jar.";
    }
}
