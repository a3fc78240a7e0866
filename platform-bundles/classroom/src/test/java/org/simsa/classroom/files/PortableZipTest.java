package org.simsa.classroom.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Path;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class PortableZipTest {

    private static final List<String> NAMES = List.of("Zoë/", "Zoë/Café.java", "李雷/", "李雷/łąka.txt");

    @TempDir
    Path folder;

    @BeforeEach
    void write() throws IOException {
        try (PortableZip zip = new PortableZip(folder.resolve("work.zip"))) {
            zip.addFolder("Zoë");
            zip.addFile("Zoë/Café.java", "class Café {}".getBytes(UTF_8));
            zip.addFolder("李雷");
            zip.addFile("李雷/łąka.txt", new byte[100_000]);
        }
    }

    @Test
    void javaReadsIt() throws IOException {
        try (ZipFile zip = new ZipFile(folder.resolve("work.zip").toFile())) {
            assertThat(zip.stream().map(ZipEntry::getName)).containsExactlyElementsOf(NAMES);
            assertThat(zip.getInputStream(zip.getEntry("Zoë/Café.java")))
                    .hasBinaryContent("class Café {}".getBytes(UTF_8));
        }
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void unzipMakesTheRightNamesAndPermissions() throws Exception {
        assertThat(run("unzip -q work.zip -d out && find out -mindepth 1 -printf '%M %P\\n'"))
                .containsExactlyInAnyOrder(
                        "drwxr-xr-x Zoë", "-rw-r--r-- Zoë/Café.java", "drwxr-xr-x 李雷", "-rw-r--r-- 李雷/łąka.txt");
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void pythonReadsTheNames() throws Exception {
        assertThat(run("python3 -c \"import zipfile; print(*zipfile.ZipFile('work.zip').namelist(), sep='\\n')\""))
                .isEqualTo(NAMES);
    }

    @Test
    void aFileIsNotWrittenOver() {
        assertThatThrownBy(() -> new PortableZip(folder.resolve("work.zip")))
                .isInstanceOf(FileAlreadyExistsException.class);
    }

    private List<String> run(String script) throws Exception {
        ProcessBuilder command = new ProcessBuilder("sh", "-c", script).directory(folder.toFile());
        command.environment().put("LC_ALL", "C.UTF-8");
        Process process = command.redirectErrorStream(true).start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        assumeTrue(process.waitFor() != 127, "the program is not installed");
        assertThat(process.exitValue()).as(output).isZero();
        return output.lines().toList();
    }
}
