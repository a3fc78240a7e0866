package org.simsa.e2e.classroom;

import static org.assertj.core.api.Assertions.assertThat;
import static org.simsa.e2e.classroom.PushedSources.ask;
import static org.simsa.e2e.classroom.PushedSources.probe;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.simsa.harness.ClassMember;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.WirePeer;

/** The sandbox with other users, bubblewraps and JDKs, and what the teacher reads where it cannot start. */
@Tag("external")
@EnabledOnOs(OS.LINUX)
class SandboxMachinesIT {

    private static final String PROBE = probe("""
            String[] words = text.split(" ");
            from.send("" + switch (words[0]) {
              case "read" -> Files.readString(Path.of(words[1])).strip();
              case "fill" -> Files.write(Files.createTempFile("a", "b"), new byte[Integer.parseInt(words[1])]);
              case "zone" -> java.time.Instant.EPOCH.atZone(java.time.ZoneId.systemDefault());
              case "cipher" -> javax.crypto.Cipher.getInstance("AES").getAlgorithm();
              case "draw" -> {
                var image = new java.awt.image.BufferedImage(60, 20, 1);
                image.createGraphics().drawString("Hello", 2, 15);
                javax.imageio.ImageIO.write(image, "png", new java.io.ByteArrayOutputStream());
                yield Arrays.stream(image.getRGB(0, 0, 60, 20, null, 0, 60)).distinct().count() > 1;
              }
              default -> {
                Files.write(Path.of("program"), Base64.getDecoder().decode(words[1])).toFile().setExecutable(true);
                yield new String(new ProcessBuilder("./program").start().getInputStream().readAllBytes());
              }
            });""");

    /** Prints each way to a user namespace that is open. Each is tried by a process of its own. */
    private static final String NAMESPACE_MAKER = """
            #define _GNU_SOURCE
            #include <sched.h>
            #include <signal.h>
            #include <stdio.h>
            #include <sys/syscall.h>
            #include <sys/wait.h>
            #include <unistd.h>
            #define TRY(name, call) if (fork() == 0) _exit((call) >= 0 ? 7 : 0); \\
                wait(&status); if (WEXITSTATUS(status) == 7) printf(" " name);
            int main(void) {
              int status;
              long long arguments[8] = {CLONE_NEWUSER, 0, 0, 0, SIGCHLD};
              printf("open:");
              TRY("fork", fork());
              TRY("unshare", unshare(CLONE_NEWUSER));
              TRY("clone", syscall(SYS_clone, CLONE_NEWUSER | SIGCHLD, 0, 0, 0, 0));
              TRY("clone3", syscall(SYS_clone3, arguments, sizeof arguments));
            #ifdef __x86_64__
              TRY("x32", syscall(0x40000000 | SYS_unshare, CLONE_NEWUSER));
              TRY("i386", ({ int r; asm volatile("int $0x80" : "=a"(r) : "a"(310), "b"(CLONE_NEWUSER)); r; }));
            #endif
            }
            """;

    @TempDir
    Path folder;

    @ParameterizedTest(name = "an ordinary user: {0}, an old bwrap: {1}")
    @CsvSource({"false, false", "false, true", "true, false", "true, true"})
    void theDiskIsLimitedAndNoNamespaceCanBeMade(boolean ordinary, boolean old) throws IOException {
        Files.writeString(folder.resolve("maker.c"), NAMESPACE_MAKER);
        Machines.shell("cd \"$1\"; gcc -s -o maker maker.c", folder);
        String maker = Base64.getEncoder().encodeToString(Files.readAllBytes(folder.resolve("maker")));
        String path = old ? Machines.pathWithOldBwrap(folder) : System.getenv("PATH");
        ServerProcess.Builder builder = ordinary
                ? Machines.ordinaryUser(folder)
                : ServerProcess.builder().shortLived();
        try (ServerProcess server =
                builder.environment("PATH", path).set("class.disk", "2MiB").start()) {
            WirePeer peer = probeOn(server);
            assertThat(ask(peer, "run " + maker)).isEqualTo("open: fork");
            assertThat(ask(peer, "read /proc/self/status")).containsPattern("CapPrm:\\s0+\n");
            assertThat(ask(peer, "fill 1500000")).startsWith("/tmp/");
            assertThat(ask(peer, "fill 1500000")).contains("No space left");

            List<ProcessHandle> children = server.process().descendants().toList();
            assertThat(children)
                    .map(ProcessHandle::info)
                    .filteredOn(child -> child.command().orElse("").endsWith("/java"))
                    .isNotEmpty()
                    .noneMatch(jvm -> jvm.user().orElse("").equals("root"));
            server.kill();
            assertThat(children).isNotEmpty().allSatisfy(ClassRestartIT::awaitEnd);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"required", "off"})
    void aStudentHasTheServersTimeZoneAndFonts(String sandbox) {
        try (ServerProcess server = ServerProcess.builder()
                .shortLived()
                .environment("TZ", "Asia/Tokyo")
                .set("class.sandbox", sandbox)
                .start()) {
            WirePeer peer = probeOn(server);
            assertThat(List.of(ask(peer, "zone"), ask(peer, "draw")))
                    .containsExactly("1970-01-01T09:00+09:00[Asia/Tokyo]", "true");
        }
    }

    @Test
    void aJdkMayKeepItsSettingsElsewhere() {
        Path jdk = Machines.scatteredJdk(folder);
        try (ServerProcess server = ServerProcess.builder()
                .shortLived()
                .environment("JAVA_HOME", jdk.toString())
                .environment("TZ", "Asia/Tokyo")
                .start()) {
            WirePeer peer = probeOn(server);
            assertThat(ask(peer, "cipher")).isEqualTo("AES");
            assertThat(ask(peer, "zone")).contains("+09:00");
            assertThat(ask(peer, "read " + folder.resolve("etc/policies/java.config")))
                    .isEqualTo("school.policy=strict");
            assertThat(ask(peer, "read " + jdk.resolve("conf/management/jmxremote.password")))
                    .contains("NoSuchFile");
        }
    }

    @Test
    void theTrialFindsAJvmThatStartsButHasNoCiphers() throws IOException {
        Path jdk = Machines.scatteredJdk(folder);
        String path = Machines.pathWithBwrap(folder, """
                for word; do
                  shift
                  case $last:$word in --ro-bind-try:*/policy/*) set -- "$@" /missing ;; *) set -- "$@" "$word" ;; esac
                  last=$word
                done""");
        assertRefusal(
                ServerProcess.builder().environment("JAVA_HOME", jdk.toString()).environment("PATH", path),
                "the JDK in " + jdk + " does not work inside",
                "JAVA_HOME");
    }

    @Test
    void theTeacherReadsHowToAllowUserNamespaces() {
        // This limit is the new namespace's own, and leaves the machine's as it is.
        List<String> restricted = List.of(
                "unshare",
                "--map-current-user",
                "--keep-caps",
                "sh",
                "-c",
                "echo 0 > /proc/sys/user/max_user_namespaces; exec setpriv --bounding-set -all --inh-caps -all \"$@\"",
                "sh");
        assertRefusal(
                ServerProcess.builder().adjust(process -> process.command().addAll(0, restricted)),
                "user.max_user_namespaces is 0",
                "sudo sysctl");
    }

    private static void assertRefusal(ServerProcess.Builder builder, String... words) {
        try (ServerProcess server = builder.shortLived().start()) {
            ClassMember.Reply refused = ClassMember.add(server, "ann").get(0).push("probe", PROBE);
            assertThat(refused.status()).isEqualTo(503);
            assertThat(List.of(
                            refused.body(),
                            server.admin("diag").out(),
                            server.admin("class", "list").out()))
                    .allSatisfy(text -> assertThat(text).contains(words));
        }
    }

    private static WirePeer probeOn(ServerProcess server) {
        ClassMember.add(server, "ann").get(0).push("probe", PROBE).orFail();
        return server.client("p", "ann:Probe");
    }
}
