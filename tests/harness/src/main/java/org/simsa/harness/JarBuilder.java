package org.simsa.harness;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.jar.Attributes;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.regex.Pattern;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;

/** Compiles source text into a jar or a bundle to deploy, against the distribution and this JVM's class path. */
public final class JarBuilder {
    private static final Pattern TYPE = Pattern.compile("public (?:final )?(?:class|interface) (\\w+)");

    private final Map<String, byte[]> entries = new TreeMap<>();
    private final Manifest manifest = new Manifest();

    /** A plain jar of these sources, each of which holds one public type. */
    public JarBuilder(String... sources) {
        header("Manifest-Version", "1.0");
        if (sources.length > 0) {
            Unchecked.run(() -> compile(sources));
        }
    }

    /** Makes it a bundle. */
    public JarBuilder bundle(String symbolicName, String version) {
        return header("Bundle-ManifestVersion", "2")
                .header("Bundle-SymbolicName", symbolicName)
                .header("Bundle-Version", version);
    }

    /** Declares a module's component, as bnd does for {@code @Component} and {@code @ModuleInfo}. */
    public JarBuilder module(String className, String moduleName) {
        return header("Import-Package", "org.simsa.api")
                .header("Service-Component", "OSGI-INF/*.xml")
                .file("OSGI-INF/" + className + ".xml", """
                        <scr:component xmlns:scr="http://www.osgi.org/xmlns/scr/v1.3.0" name="%1$s">
                          <property name="simsa.module.name" value="%2$s"/>
                          <service><provide interface="org.simsa.api.SimsaModule"/></service>
                          <implementation class="%1$s"/>
                        </scr:component>
                        """.formatted(className, moduleName)
                        .getBytes(UTF_8));
    }

    public JarBuilder header(String name, String value) {
        manifest.getMainAttributes().put(new Attributes.Name(name), value);
        return this;
    }

    public JarBuilder file(String path, byte[] content) {
        entries.put(path, content);
        return this;
    }

    /** Leaves out a package that was there only to compile against. */
    public JarBuilder without(String packageName) {
        entries.keySet().removeIf(path -> path.startsWith(packageName.replace('.', '/') + "/"));
        return this;
    }

    /** By path. */
    public Map<String, byte[]> files() {
        return Map.copyOf(entries);
    }

    public byte[] bytes() {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (JarOutputStream jar = new JarOutputStream(bytes, manifest)) {
            for (Map.Entry<String, byte[]> entry : entries.entrySet()) {
                jar.putNextEntry(new JarEntry(entry.getKey()));
                jar.write(entry.getValue());
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }

    private void compile(String... sources) throws IOException {
        Path folder = Files.createTempDirectory("simsa-jar");
        String classPath = Simsa.distribution().resolve("bundles/simsa-core.jar")
                + File.pathSeparator
                + System.getProperty("java.class.path");
        List<String> arguments = new ArrayList<>(List.of("-proc:none", "-encoding", "UTF-8", "-cp", classPath));
        arguments.addAll(List.of("-d", folder.toString()));
        for (String source : sources) {
            String type =
                    TYPE.matcher(source).results().findFirst().orElseThrow().group(1);
            arguments.add(Files.writeString(
                            Files.createTempDirectory(folder, "source").resolve(type + ".java"), source)
                    .toString());
        }
        StringWriter errors = new StringWriter();
        PrintWriter out = new PrintWriter(errors, true);
        int status = ToolProvider.findFirst("javac").orElseThrow().run(out, out, arguments.toArray(String[]::new));
        try (Stream<Path> files = Files.walk(folder)) {
            for (Path file :
                    files.filter(each -> each.toString().endsWith(".class")).toList()) {
                file(folder.relativize(file).toString().replace('\\', '/'), Files.readAllBytes(file));
            }
        }
        Folders.delete(folder);
        if (status != 0) {
            throw new IllegalArgumentException(errors.toString());
        }
    }
}
