package org.simsa.deploy.artifact;

import aQute.bnd.classfile.ClassFile;
import aQute.bnd.component.DSAnnotations;
import aQute.bnd.osgi.Analyzer;
import aQute.bnd.osgi.Clazz;
import aQute.bnd.osgi.Descriptors.PackageRef;
import aQute.bnd.osgi.EmbeddedResource;
import aQute.bnd.osgi.FileResource;
import aQute.bnd.osgi.Jar;
import aQute.bnd.osgi.Resource;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.jar.JarFile;
import java.util.jar.Manifest;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Constants;
import org.osgi.framework.Version;
import org.simsa.spi.Printable;

/** Makes a bundle of plain classes, with bndlib. A module exports nothing; a library exports every package. */
public final class BundleWrapper {
    /** The header that marks a bundle made here. */
    public static final String WRAPPED = "Simsa-Wrapped";

    /** The folder in a bundle that holds its module's own libraries, which are numbered from 0. */
    public static final String LIBRARIES = "SIMSA-INF/lib/";

    private static final Pattern BUNDLE_HEADER = Pattern.compile(
            "(?i)Bundle-.*|.*-Package|Require-.*|Provide-Capability|Service-Component|Fragment-Host|Multi-Release");
    private static final String DESCRIPTION = "OSGI-INF/simsa-module.xml";
    private static final Pattern LEFT_OUT = Pattern.compile(
            "org/simsa/(api|core|spi)/.*|(.*/)?module-info\\.class|META-INF/(versions/.*|[^/]*\\.(SF|RSA|DSA|EC))");

    private final VisibleClasses visible;

    BundleWrapper(VisibleClasses visible) {
        this.visible = visible;
    }

    void wrapJar(Path plainJar, String fileName, Path target) throws DeployException {
        try (Jar jar = new Jar(plainJar.toFile())) {
            chooseReleaseVersions(jar);
            forgetBundleHeaders(jar);
            // A jar "with dependencies" holds a copy of the API, and the server would not recognise that one.
            List.copyOf(jar.getResources().keySet()).stream()
                    .filter(LEFT_OUT.asMatchPredicate())
                    .forEach(jar::remove);
            wrap(jar, List.of(), fileName, target);
        } catch (Exception e) {
            throw explained(e);
        }
    }

    /** Puts a multi-release jar's classes for this Java in the place of the base ones, where bndlib sees them too. */
    private static void chooseReleaseVersions(Jar jar) throws Exception {
        Manifest manifest = jar.getManifest();
        if (manifest == null
                || !Boolean.parseBoolean(manifest.getMainAttributes().getValue("Multi-Release"))) {
            return;
        }
        for (int release = 9; release <= Runtime.version().feature(); release++) {
            String prefix = "META-INF/versions/" + release + "/";
            for (String path : List.copyOf(jar.getResources().keySet())) {
                if (path.startsWith(prefix) && !path.startsWith(prefix + "META-INF/")) {
                    jar.putResource(path.substring(prefix.length()), jar.remove(path));
                }
            }
        }
    }

    /** A jar "with dependencies" may have kept the manifest of one of them. */
    private static void forgetBundleHeaders(Jar jar) throws Exception {
        Manifest manifest = jar.getManifest();
        if (manifest != null) {
            manifest.getMainAttributes()
                    .keySet()
                    .removeIf(name -> BUNDLE_HEADER.matcher(name.toString()).matches());
        }
    }

    /**
     * @param resources a zip of further files
     * @param libraries are packed in whole, for this bundle alone
     */
    void wrapClasses(
            Map<String, byte[]> classes, @Nullable Path resources, List<Path> libraries, String fileName, Path target)
            throws DeployException {
        try (Jar jar = resources == null ? new Jar(fileName) : new Jar(fileName, resources.toFile())) {
            classes.forEach((path, bytes) -> jar.putResource(path, new EmbeddedResource(bytes, 0)));
            wrap(jar, libraries, fileName, target);
        } catch (Exception e) {
            throw explained(e);
        }
    }

    /** Refuses a bundle whose module class nothing would ever register. */
    void requireNoForgottenModule(Path bundle) throws DeployException {
        try (Jar jar = new Jar(bundle.toFile())) {
            Optional<ModuleClass> module = ModuleClass.among(classesOf(jar));
            if (module.isPresent()) {
                throw new DeployException(
                        "the class " + Printable.of(module.get().className())
                                + " is not registered as a module. In a bundle it needs"
                                + " @Component(service = SimsaModule.class) beside @ModuleInfo.");
            }
        } catch (Exception e) {
            throw explained(e);
        }
    }

    private void wrap(Jar jar, List<Path> libraries, String fileName, Path target) throws Exception {
        Map<String, ClassFile> classes = classesOf(jar);
        Optional<ModuleClass> module = ModuleClass.among(classes);
        if (module.isEmpty() && (FileNames.isCompiled(fileName) || classes.isEmpty())) {
            throw new DeployException("it holds no module. A module is a public class that implements SimsaModule"
                    + " and carries @ModuleInfo."
                    + (FileNames.isSource(fileName) ? " A class that a module uses goes in one folder with it." : ""));
        }
        try (Analyzer analyzer = new Analyzer(jar)) {
            analyzer.setProperty(WRAPPED, "true");
            analyzer.setProperty("-noee", "true");
            analyzer.setProperty("-noimportjava", "true");
            analyzer.setProperty("-noextraheaders", "true");
            analyzer.setProperty(
                    Constants.BUNDLE_VERSION, version(jar, fileName).toString());
            // The version of a library that was there at this moment says nothing about which others will do.
            String imports = "*;version=!;resolution:=optional";
            if (module.isPresent()) {
                // Both names, since a whole class of students may call its classes Main.
                analyzer.setBundleSymbolicName(
                        prefixOf(module.get().name()) + token(module.get().className()));
                // For classes that are named at run time, and for what packed-in libraries need. Libraries do without,
                // since two that became wired to each other could never be replaced one at a time.
                analyzer.setProperty(Constants.DYNAMICIMPORT_PACKAGE, "*");
                Set<String> packedIn = packagesOf(libraries);
                imports = neededBy(module.get(), jar, analyzer, packedIn) + imports;
            } else {
                analyzer.setBundleSymbolicName("library." + token(FileNames.stem(fileName)));
                analyzer.setExportPackage("!META-INF.*,*;-noimport:=true");
            }
            analyzer.setImportPackage(imports);
            if (module.isPresent() && !module.get().isComponent()) {
                jar.putResource(DESCRIPTION, new EmbeddedResource(ComponentXml.describe(module.get()), 0));
                analyzer.setProperty("Service-Component", DESCRIPTION);
            }
            if (classes.values().stream().anyMatch(ModuleClass::isComponent)) {
                analyzer.addClasspath(importedClasses(jar, analyzer));
                analyzer.addBasicPlugin(new DSAnnotations());
            }
            Manifest manifest = analyzer.calcManifest();
            for (String error : analyzer.getErrors()) {
                // Classes without a package cannot be imported, but they can use each other within one bundle.
                if (!error.startsWith("The default package")) {
                    throw new DeployException("it cannot be made into a bundle: " + Printable.of(error));
                }
            }
            packIn(libraries, jar, manifest);
            jar.setManifest(manifest);
            write(jar, target);
        }
    }

    /**
     * The imports without which a module does not start: those of its own package and the ones below. Libraries that
     * are packed in with it often mention packages that they can do without.
     */
    private static String neededBy(ModuleClass module, Jar jar, Analyzer analyzer, Set<String> packedIn)
            throws Exception {
        String folder = module.className().replace('.', '/').replaceFirst("[^/]*$", "");
        Predicate<String> own = path -> folder.isEmpty() ? !path.contains("/") : path.startsWith(folder);
        String notImported = referredPackages(jar, analyzer, path -> true).stream()
                .filter(packedIn::contains)
                .map(name -> "!" + name + ",")
                .collect(Collectors.joining());
        return notImported
                + referredPackages(jar, analyzer, own).stream()
                        .filter(name -> !packedIn.contains(name))
                        .filter(name -> !name.startsWith("org.osgi.service.component.annotations"))
                        .map(name -> name + ";version=!,")
                        .collect(Collectors.joining());
    }

    /** After the analysis, which would take seconds over a large library at each save. */
    private static void packIn(List<Path> libraries, Jar jar, Manifest manifest) throws IOException {
        if (libraries.isEmpty()) {
            return;
        }
        StringBuilder classPath = new StringBuilder(".");
        for (int i = 0; i < libraries.size(); i++) {
            String path = LIBRARIES + i + ".jar";
            jar.putResource(path, new FileResource(libraries.get(i)));
            classPath.append(',').append(path);
        }
        manifest.getMainAttributes().putValue(Constants.BUNDLE_CLASSPATH, classPath.toString());
    }

    /** bndlib would either compress the libraries once more, which is slow, or hold each whole file in memory. */
    private static void write(Jar jar, Path target) throws Exception {
        try (ZipOutputStream zip = new ZipOutputStream(new BufferedOutputStream(Files.newOutputStream(target)))) {
            zip.putNextEntry(new ZipEntry(JarFile.MANIFEST_NAME));
            jar.writeManifest(zip);
            Set<String> written = new HashSet<>(Set.of(JarFile.MANIFEST_NAME));
            for (Map.Entry<String, Resource> file : jar.getResources().entrySet()) {
                String path = file.getKey();
                for (int slash = path.indexOf('/'); slash >= 0; slash = path.indexOf('/', slash + 1)) {
                    if (written.add(path.substring(0, slash + 1))) {
                        zip.putNextEntry(new ZipEntry(path.substring(0, slash + 1)));
                    }
                }
                if (written.add(path)) {
                    zip.setLevel(path.startsWith(LIBRARIES) ? Deflater.NO_COMPRESSION : Deflater.BEST_SPEED);
                    zip.putNextEntry(new ZipEntry(path));
                    file.getValue().write(zip);
                    zip.closeEntry();
                }
            }
        }
    }

    private static Set<String> packagesOf(List<Path> libraries) throws IOException {
        Set<String> packages = new HashSet<>();
        for (Path library : libraries) {
            try (ZipFile zip = new ZipFile(library.toFile())) {
                zip.stream()
                        .map(ZipEntry::getName)
                        .filter(path -> path.endsWith(".class") && !path.startsWith("org/simsa/"))
                        .forEach(path -> packages.add(path.substring(0, Math.max(0, path.lastIndexOf('/')))
                                .replace('/', '.')));
            }
        }
        return packages;
    }

    /** What bnd has to see to read {@code @Component}, {@code @Reference} and {@code @ModuleInfo}. */
    private Jar importedClasses(Jar jar, Analyzer analyzer) throws Exception {
        Jar imported = new Jar("imported");
        analyzer.addClose(imported);
        for (String name : referredPackages(jar, analyzer, path -> true)) {
            for (Map.Entry<String, URL> type : visible.inPackage(name).entrySet()) {
                try (InputStream in = type.getValue().openStream()) {
                    imported.putResource(type.getKey(), new EmbeddedResource(in.readAllBytes(), 0));
                }
            }
        }
        return imported;
    }

    private static Set<String> referredPackages(Jar jar, Analyzer analyzer, Predicate<String> paths) throws Exception {
        Set<String> packages = new TreeSet<>();
        for (Map.Entry<String, Resource> entry : jar.getResources().entrySet()) {
            if (entry.getKey().endsWith(".class") && paths.test(entry.getKey())) {
                Clazz type = new Clazz(analyzer, entry.getKey(), entry.getValue());
                type.parseClassFile();
                type.getReferred().stream()
                        .filter(referred ->
                                !referred.isJava() && !referred.getFQN().equals("."))
                        .map(PackageRef::getFQN)
                        .forEach(packages::add);
            }
        }
        packages.removeAll(jar.getPackages());
        return packages;
    }

    private static Map<String, ClassFile> classesOf(Jar jar) throws Exception {
        Map<String, ClassFile> classes = new TreeMap<>();
        for (Map.Entry<String, Resource> entry : jar.getResources().entrySet()) {
            if (entry.getKey().endsWith(".class")) {
                try (DataInputStream in = new DataInputStream(entry.getValue().openInputStream())) {
                    ClassFile type = ClassFile.parseClassFile(in);
                    classes.put(type.this_class, type);
                }
            }
        }
        return classes;
    }

    private static Version version(Jar jar, String fileName) throws Exception {
        Manifest manifest = jar.getManifest();
        String declared = manifest == null ? null : manifest.getMainAttributes().getValue("Implementation-Version");
        return FileNames.version(fileName)
                .or(() -> FileNames.version("declared-" + declared + ".jar"))
                .orElse(Version.emptyVersion);
    }

    /** How the symbolic name of a wrapped module starts. */
    static String prefixOf(String moduleName) {
        return "module." + token(moduleName) + ".";
    }

    /** The text in the few characters that a symbolic name allows. */
    private static String token(String text) {
        return text.chars()
                .mapToObj(c -> c < 128 && (Character.isLetterOrDigit(c) || c == '-')
                        ? Character.toString(c)
                        : c == '.' ? "_" : "_" + Integer.toHexString(c))
                .collect(Collectors.joining());
    }

    private static DeployException explained(Exception e) {
        return e instanceof DeployException explained
                ? explained
                : new DeployException("its classes cannot be read: " + Printable.of(e.toString()));
    }
}
