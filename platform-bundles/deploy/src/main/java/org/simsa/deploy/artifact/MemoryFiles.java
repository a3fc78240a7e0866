package org.simsa.deploy.artifact;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URL;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import javax.tools.FileObject;
import javax.tools.ForwardingJavaFileManager;
import javax.tools.JavaFileManager;
import javax.tools.JavaFileObject;
import javax.tools.JavaFileObject.Kind;
import javax.tools.SimpleJavaFileObject;
import javax.tools.StandardLocation;

/** The compiler's files: it reads the packages that bundles export, so what compiles also resolves, and writes to memory. */
final class MemoryFiles extends ForwardingJavaFileManager<JavaFileManager> {
    private final VisibleClasses visible;
    private final Runnable beforeEachFile;
    private final Map<String, ByteArrayOutputStream> output = new HashMap<>();

    /** @param beforeEachFile runs as the compiler reads a source or writes a class, and may throw to end its work */
    MemoryFiles(JavaFileManager jdk, VisibleClasses visible, Runnable beforeEachFile) {
        super(jdk);
        this.beforeEachFile = beforeEachFile;
        this.visible = visible;
    }

    JavaFileObject source(String fileName, String text) {
        return new SimpleJavaFileObject(uri(fileName), Kind.SOURCE) {
            @Override
            public CharSequence getCharContent(boolean ignoreEncodingErrors) {
                beforeEachFile.run();
                return text;
            }

            /** A public class need not be named after its file. */
            @Override
            public boolean isNameCompatible(String simpleName, Kind kind) {
                return !simpleName.endsWith("-info") || fileName.endsWith("/" + simpleName + kind.extension);
            }
        };
    }

    Map<String, byte[]> compiled() {
        Map<String, byte[]> classes = new HashMap<>();
        output.forEach((path, bytes) -> classes.put(path, bytes.toByteArray()));
        return classes;
    }

    @Override
    public Iterable<JavaFileObject> list(Location location, String packageName, Set<Kind> kinds, boolean recurse)
            throws IOException {
        if (location != StandardLocation.CLASS_PATH || !kinds.contains(Kind.CLASS)) {
            return super.list(location, packageName, kinds, recurse);
        }
        List<JavaFileObject> classes = new ArrayList<>();
        // As when it runs, a package in the module's own libraries hides the one that a bundle exports.
        if (!packageName.startsWith("org.simsa.")) {
            super.list(location, packageName, Set.of(Kind.CLASS), recurse).forEach(classes::add);
        }
        if (classes.isEmpty()) {
            visible.inPackage(packageName).forEach((path, url) -> classes.add(new ExportedClass(path, url)));
        }
        return classes;
    }

    @Override
    public String inferBinaryName(Location location, JavaFileObject file) {
        return file instanceof ExportedClass exported ? exported.binaryName : super.inferBinaryName(location, file);
    }

    @Override
    public JavaFileObject getJavaFileForOutput(Location location, String className, Kind kind, FileObject sibling) {
        beforeEachFile.run();
        String path = className.replace('.', '/') + kind.extension;
        return new SimpleJavaFileObject(uri(path), kind) {
            @Override
            public OutputStream openOutputStream() {
                return output.computeIfAbsent(path, unused -> new ByteArrayOutputStream());
            }
        };
    }

    private static URI uri(String path) {
        try {
            return new URI("memory", null, "/" + path, null);
        } catch (URISyntaxException e) {
            throw new IllegalArgumentException(e);
        }
    }

    private static final class ExportedClass extends SimpleJavaFileObject {
        private final String binaryName;
        private final URL content;

        ExportedClass(String path, URL content) {
            super(uri(path), Kind.CLASS);
            this.binaryName = path.substring(0, path.length() - Kind.CLASS.extension.length())
                    .replace('/', '.');
            this.content = content;
        }

        @Override
        public InputStream openInputStream() throws IOException {
            return content.openStream();
        }
    }
}
