package org.simsa.deploy.editor;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ProjectFilesTest {
    @TempDir
    Path home;

    private Path write(String name, String text) throws IOException {
        Files.createDirectories(home.resolve(name).getParent());
        return Files.writeString(home.resolve(name), text);
    }

    private void jar(String name, String header) throws IOException {
        Manifest manifest = new Manifest();
        manifest.getMainAttributes().putValue("Manifest-Version", "1.0");
        manifest.getMainAttributes().putValue(header, "any");
        new JarOutputStream(Files.newOutputStream(write(name, "")), manifest).close();
    }

    @Test
    void theClassPathHoldsFolderModulesAndLibraries(@TempDir Path elsewhere) throws IOException {
        write("deploy/Shout.java", "");
        write("deploy/cat & mouse/game/Game.java", "");
        write("deploy/notes/todo.txt", "");
        write("deploy/.old/Old.java", "");
        write("deploy/damaged.jar", "not a jar");
        jar("deploy/plain.jar", "Created-By");
        jar("deploy/module.jar", "Bundle-SymbolicName");
        jar("deploy/cat & mouse/lib/own.jar", "Created-By");
        jar("deploy/cat & mouse/top.jar", "Created-By");
        jar("deploy/cat & mouse/libs/other.jar", "Created-By");
        Path resolved = Files.createFile(elsewhere.resolve("resolved.jar"));
        write("data/deploy/classpath/Shout.java.txt", resolved + "\n\n" + elsewhere.resolve("gone.jar"));

        assertThat(ProjectFiles.of(home, 5005).get(".classpath"))
                .contains(
                        "path=\"deploy\" including=\"*.java\" excluding=\"cat &amp; mouse/\"",
                        "kind=\"src\" path=\"deploy/cat &amp; mouse\"",
                        "path=\"deploy/cat &amp; mouse/lib/own.jar\"",
                        "path=\"deploy/cat &amp; mouse/top.jar\"",
                        "path=\"deploy/cat &amp; mouse/libs/other.jar\"",
                        "path=\"deploy/plain.jar\"",
                        "path=\"" + resolved.toString().replace('\\', '/') + "\"")
                .doesNotContain("notes", ".old", "damaged", "module.jar", "gone");
    }

    @Test
    void aFileIsUpdatedUntilAPersonChangesItAndAgainOnceItIsDeleted() throws IOException {
        Path file = home.resolve(".classpath");
        new GeneratedFiles(home).offer(".classpath", "first");
        GeneratedFiles afterRestart = new GeneratedFiles(home);
        afterRestart.offer(".classpath", "second");
        assertThat(file).hasContent("second");

        write(".classpath", "mine");
        afterRestart.offer(".classpath", "third");
        assertThat(file).hasContent("mine");

        Files.delete(file);
        afterRestart.offer(".classpath", "third");
        assertThat(file).hasContent("third");
    }

    @Test
    void aFileThatWasThereBeforeIsKept() throws IOException {
        Path file = write(".vscode/launch.json", "mine");
        new GeneratedFiles(home).offer(".vscode/launch.json", "generated");
        assertThat(file).hasContent("mine");
    }
}
