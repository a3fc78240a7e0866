package org.simsa.deploy.editor;

import java.io.IOException;
import java.nio.file.Path;
import java.util.jar.Attributes;
import java.util.jar.JarFile;
import java.util.jar.Manifest;

/** Tells the jars that a source file can import from those that it cannot, such as the shipped modules. */
final class LibraryJars {
    private LibraryJars() {}

    /** False for a bundle that exports nothing, and for a jar that is damaged or still being copied. */
    static boolean isLibrary(Path jar) {
        try (JarFile file = new JarFile(jar.toFile(), false)) {
            Manifest manifest = file.getManifest();
            Attributes headers = manifest == null ? new Attributes() : manifest.getMainAttributes();
            return headers.getValue("Bundle-SymbolicName") == null || headers.getValue("Export-Package") != null;
        } catch (IOException e) {
            return false;
        }
    }
}
