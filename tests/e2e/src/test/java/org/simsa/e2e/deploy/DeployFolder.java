package org.simsa.e2e.deploy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.simsa.harness.JarBuilder;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.WirePeer;

/** A running server's deploy folder, and the log lines that follow each change to it. */
final class DeployFolder {
    static final Duration PATIENCE = Duration.ofSeconds(Long.getLong("simsa.patience", 40));

    private final ServerProcess server;
    private int mark;

    DeployFolder(ServerProcess server) {
        this.server = server;
    }

    /** A module that answers with its greeting and a count that survives swaps, with further members of its own. */
    static String counter(String name, String greeting, String members) {
        return """
                import java.time.Duration;
                import org.simsa.api.*;

                @ModuleInfo(name = "%1$s")
                public class %1$s implements SimsaModule {
                  int count;
                  public void onMessage(Client from, Message message) { from.send(%2$s + " " + ++count); }
                  public byte[] snapshot() { return new byte[] {(byte) count}; }
                  %3$s
                }
                """.formatted(
                name,
                greeting,
                members.contains("restore(") ? members : "public void restore(byte[] s) { count = s[0]; }" + members);
    }

    /** A module that runs these statements on the message "go", and echoes every message. */
    static String onGo(String name, String statements, String members) {
        return """
                import java.time.Duration;
                import java.util.*;
                import org.simsa.api.*;

                @ModuleInfo(name = "%1$s")
                public class %1$s implements SimsaModule {
                  ModuleContext context;
                  public void onStart(ModuleContext started) { context = started; }
                  public void onMessage(Client from, Message message) {
                    if (message.text().equals("go")) { %2$s }
                    from.send(message);
                  }
                  static void nap(int millis) { java.util.concurrent.locks.LockSupport.parkNanos(millis * 1_000_000L); }
                  %3$s
                }
                """.formatted(name, statements, members);
    }

    static JarBuilder counterBundle(String name, String version) {
        return new JarBuilder(counter(name, '"' + version + '"', ""))
                .bundle("test." + name, version)
                .module(name, name);
    }

    static String ask(WirePeer client) {
        return client.sendMessage("?").readMessage();
    }

    Path path(String name) {
        return server.home().resolve("deploy").resolve(name);
    }

    /** From now on, only later lines of the log count. */
    DeployFolder mark() {
        mark = server.output().length();
        return this;
    }

    DeployFolder write(String name, byte[] content) {
        try {
            Files.createDirectories(path(name).getParent());
            Files.write(path(name), content);
            return this;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    DeployFolder write(String name, String text) {
        return write(name, text.getBytes(UTF_8));
    }

    DeployFolder delete(String name) {
        assertThat(path(name).toFile().delete()).isTrue();
        return this;
    }

    /** Writes the file and waits until it serves. */
    void deploy(String name, byte[] content) {
        mark().write(name, content).awaitServing(name);
    }

    void deploy(String name, String text) {
        deploy(name, text.getBytes(UTF_8));
    }

    /** Writes the file and waits until the log explains it with these words. */
    void refuse(String name, byte[] content, String... words) {
        mark().write(name, content).awaitProblem(name, words);
    }

    void refuse(String name, String text, String... words) {
        refuse(name, text.getBytes(UTF_8), words);
    }

    void awaitServing(String name) {
        eventually(() -> assertThat(log()).containsAnyOf("Deployed " + name + ":", "Swapped in " + name + ":"));
    }

    void awaitProblem(String name, String... words) {
        String start = "deploy: " + name + ": ";
        eventually(() -> {
            String log = log();
            assertThat(log).contains(start);
            String problem = log.substring(log.indexOf(start));
            assertThat(words).allSatisfy(word -> assertThat(problem).contains(word));
        });
    }

    void awaitLog(String... words) {
        eventually(() -> assertThat(log()).contains(words));
    }

    /** The log since the mark. */
    String log() {
        return server.output().substring(mark);
    }

    List<String> whereIs(String module) {
        try (WirePeer asker = server.openClientPort()) {
            return asker.send("<WHEREIS>ALL</WHEREIS>").readToEnd().stream()
                    .filter(frame -> frame.contains("<NAME>" + module + "</NAME>"))
                    .toList();
        }
    }

    static void eventually(org.awaitility.core.ThrowingRunnable assertion) {
        await().atMost(PATIENCE)
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(20))
                .untilAsserted(assertion);
    }
}
