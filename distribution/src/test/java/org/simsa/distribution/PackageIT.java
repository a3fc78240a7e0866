package org.simsa.distribution;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.simsa.harness.Manual;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.Simsa;
import org.simsa.harness.WirePeer;

class PackageIT {
    private static final String RELEASE = Unpacked.FOLDER.getFileName().toString();

    private static String run(Path folder, String... command) {
        return Simsa.run(new ProcessBuilder(command).directory(folder.toFile()), "")
                .outOrFail();
    }

    /** Permissions mean nothing to root, so a test that runs as root becomes nobody. */
    private static ProcessBuilder unprivileged(ProcessBuilder process) {
        if (System.getProperty("user.name").equals("root")) {
            process.command().addAll(0, List.of("setpriv", "--reuid=65534", "--regid=65534", "--clear-groups"));
        }
        process.environment().put("PATH", "/usr/bin:/bin");
        return process;
    }

    @Test
    @DisabledOnOs(value = OS.WINDOWS, disabledReason = "sh and chmod")
    void runsFromAReadOnlyPathWithASpaceAsAnOrdinaryUser(@TempDir Path scratch) throws IOException {
        Path installed = Files.createDirectory(scratch.resolve("program files"));
        Path work = Files.createDirectory(scratch.resolve("my work"));
        run(installed, "tar", "xzf", Unpacked.FOLDER + ".tar.gz");
        run(scratch, "sh", "-c", "chmod 755 . && chmod 777 'my work' && chmod -R a+rX,a-w 'program files'");
        Path distribution = installed.resolve(RELEASE);

        try (ServerProcess server = ServerProcess.builder()
                        .distribution(distribution)
                        .home(work.resolve("home"))
                        .adjust(process -> unprivileged(process).directory(work.toFile()))
                        .start();
                WirePeer first = server.openClientPort().connect("TEST", 1);
                WirePeer second = server.openClientPort().connect("TEST2", 1)) {
            first.sendMessage("Hello World");
            assertThat(second.readMessage()).isEqualTo("<id>1</id><said>TEST: Hello World</said>");

            Files.writeString(
                    server.home().resolve("deploy/Shout.java"),
                    new Manual(distribution.resolve("docs/modules/modules.md")).example("java"));
            server.awaitOutput("Deployed Shout.java");
            assertThat(server.client("student", "Shout").sendMessage("hi").readMessage())
                    .isEqualTo("hi!");

            Simsa.run(unprivileged(server.adminCommand("backup", "copy.db")).directory(work.toFile()), "")
                    .outOrFail();
            Simsa.run(
                            unprivileged(Simsa.command(distribution, List.of("new-module", "Quiz")))
                                    .directory(work.toFile()),
                            "")
                    .outOrFail();
            assertThat(work).isDirectoryRecursivelyContaining("glob:**/Quiz.java");
            assertThat(server.stop()).isZero();
            assertThat(server.output()).doesNotContain("WARN", "ERROR", "Exception");
        } finally {
            run(scratch, "chmod", "-R", "u+w", ".");
        }
    }

    @Test
    void theZipHoldsWhatTheTarballDoes() throws IOException {
        try (ZipFile zip = new ZipFile(Unpacked.FOLDER + ".zip")) {
            List<String> names = zip.stream()
                    .map(ZipEntry::getName)
                    .filter(name -> !name.endsWith("/"))
                    .toList();
            assertThat(run(Unpacked.FOLDER, "tar", "tzf", Unpacked.FOLDER + ".tar.gz")
                            .lines()
                            .filter(name -> !name.endsWith("/")))
                    .containsExactlyInAnyOrderElementsOf(names);
            assertThat(names)
                    .containsAll(Stream.of(
                                    "bin/simsa.cmd",
                                    "sdk/simsa-client.jar",
                                    "sdk/simsa-api-sources.jar",
                                    "sdk/simsa-api-javadoc.jar",
                                    "docs/api/index.html",
                                    "examples/python/dice.py",
                                    "service/simsa.service",
                                    "licenses/apache-felix/org.apache.felix.framework/NOTICE",
                                    "LICENSE")
                            .map(name -> RELEASE + "/" + name)
                            .toList());
        }
    }

    @Test
    void theApiJarAloneCompilesAModule(@TempDir Path folder) throws IOException {
        Path source = Files.writeString(
                folder.resolve("Shout.java"), Manual.page("modules/modules.md").example("java"));
        run(
                folder,
                Path.of(System.getProperty("java.home"), "bin", "javac").toString(),
                "-Werror",
                "-cp",
                Unpacked.FOLDER.resolve("sdk/simsa-api.jar").toString(),
                source.toString());
        assertThat(folder.resolve("Shout.class")).exists();
    }
}
