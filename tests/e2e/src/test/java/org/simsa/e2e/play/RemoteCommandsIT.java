package org.simsa.e2e.play;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.Simsa;
import org.simsa.harness.TestCertificate;
import org.simsa.harness.Transcript;
import org.simsa.harness.WirePeer;

/** {@code simsa chat} and {@code simsa run}. */
class RemoteCommandsIT {
    private static final String PROBE = """
            import org.simsa.api.*;

            @ModuleInfo(name = "Probe", type = "TEST")
            public class Probe implements SimsaModule {
              ModuleContext context;
              ModuleConnection echo;
              byte count;
              public void onStart(ModuleContext started) {
                context = started;
                echo = context.connect("EchoUpper", "probe", answer -> context.broadcast(answer));
              }
              public void onMessage(Client from, Message message) {
                switch (message.text()) {
                  case "who" -> from.send("v1 " + from.id() + " " + from.name() + " " + ++count);
                  case "setting" -> from.send(context.setting("word").orElse("none"));
                  case "keep" -> context.store().put("k", "kept");
                  case "recall" -> from.send(context.store().get("k").orElse("lost") + context.store().keys(""));
                  case "ask" -> echo.send("asked");
                  case "bye" -> { from.send("bye"); from.disconnect(); }
                  case "throw" -> throw new IllegalStateException("on purpose");
                  default -> from.send(message);
                }
              }
              public void onLeave(Client client) { context.broadcast(client.name() + " left"); }
              public void onStop() { if (count > 1) context.broadcast("stopping"); }
              public byte[] snapshot() { return new byte[] {count}; }
              public void restore(byte[] saved) { count = saved[0]; }
            }
            """;
    private static ServerProcess server;

    @BeforeAll
    static void start() {
        server = ServerProcess.builder()
                .shortLived()
                .set("module.secret", "open-sesame")
                .start();
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    private static ProcessBuilder simsa(ServerProcess target, String... words) {
        List<String> arguments = new ArrayList<>(List.of(words));
        arguments.addAll(List.of("--port-offset", "" + target.portOffset()));
        ProcessBuilder builder = Simsa.command(Simsa.distribution(), arguments);
        builder.environment().put("SIMSA_MODULE_SECRET", "open-sesame");
        builder.environment().put("JAVA_OPTS", "-XX:TieredStopAtLevel=1");
        return builder;
    }

    @Test
    void chatFindsTheRoomAndShowsTextAsText() throws Exception {
        try (WirePeer other = server.client("other", "SmartChat")) {
            Process chat = simsa(server, "chat", "--name", "Zoe").start();
            Transcript screen = new Transcript(chat.getInputStream());
            chat.getOutputStream().write("grüß </_MSG>\n".getBytes(UTF_8));
            chat.getOutputStream().flush();
            assertThat(other.readMessage()).contains("<said>Zoe: grüß ");
            other.sendMessage("1 < 2 &lt;");
            screen.await("other: 1 < 2 &lt;");
            server.admin("kick", "Zoe").outOrFail();
            assertThat(chat.onExit().get(1, TimeUnit.MINUTES).exitValue()).isOne();

            assertThat(Simsa.run(simsa(server, "chat", "--name", "other"), "").err())
                    .contains("the name other is in use");
        }
    }

    @Test
    void rawChatShowsFramesOfAnyModule() {
        assertThat(Simsa.run(simsa(server, "chat", "--raw", "--module", "echoupper"), "hi\u001b\n")
                        .outOrFail()
                        .lines())
                .containsExactly("<_MSG>HI\\u001b</_MSG>");
        assertThat(Simsa.run(simsa(server, "chat", "--module", "Nope"), "").err())
                .contains("no module Nope", "EchoUpper");
    }

    @Test
    void chatChecksTheCertificate(@TempDir Path home) throws IOException {
        TestCertificate.make(home.resolve("store.p12"), "EC").install(home);
        try (ServerProcess secure = ServerProcess.builder()
                .shortLived()
                .home(home)
                .set("tls.listeners", "client")
                .start()) {
            String certificate = home.resolve("etc/certificate.pem").toString();
            assertThat(Simsa.run(simsa(secure, "chat", "--module", "2", "--trust", certificate), "hi\n")
                            .outOrFail())
                    .contains("HI");
            assertThat(Simsa.run(simsa(secure, "chat", "--tls"), "").err()).contains("TLS failed", "--trust");
            assertThat(Simsa.run(simsa(secure, "chat"), "").err()).contains("--tls");
        }
    }

    @Test
    void anUnchangedModuleRunsAsAnAlienAndIsSwappedWhenSaved(@TempDir Path folder) throws Exception {
        Path source = Files.writeString(folder.resolve("Probe.java"), PROBE);
        Process runner = simsa(server, "run", source.toString(), "--set", "module.Probe.word=yes")
                .redirectErrorStream(true)
                .start();
        Transcript output = new Transcript(runner.getInputStream());
        try {
            output.await("Probe is module");
            try (WirePeer ann = server.client("ann", "Probe");
                    WirePeer bob = server.client("bob", "Probe")) {
                assertThat(bob.sendMessage("setting").readMessage()).isEqualTo("yes");
                assertThat(ann.sendMessage("who").readMessage()).isEqualTo("v1 " + ann.id() + " ann 1");
                assertThat(ann.sendMessage("ask").readMessage()).isEqualTo("ASKED");
                assertThat(bob.readMessage()).isEqualTo("ASKED");
                byte[] binary = "<_MSG>\u00ff\u0000\r\n</_MSG>".getBytes(ISO_8859_1);
                assertThat(ann.send(binary).readBytes()).isEqualTo(binary);
                ann.send("<_MSG>same</_MSG>".repeat(2000));
                for (int i = 0; i < 2000; i++) {
                    assertThat(ann.readMessage()).isEqualTo("same");
                }
                ann.sendMessage("keep").sendMessage("throw");
                output.await("on purpose");
                assertThat(ann.read()).startsWith("<ERROR>").contains("IllegalStateException at Probe.java");
                assertThat(bob.sendMessage("bye").readMessage()).isEqualTo("bye");
                bob.expectQuit();
                assertThat(ann.readMessage()).isEqualTo("bob left");

                Files.writeString(source, PROBE.replace("byte count;", "byte count"));
                output.await("The running version goes on.");
                Files.writeString(source, PROBE.replace("v1", "v2"));
                output.await("Probe was swapped");
                assertThat(ann.sendMessage("who").readMessage()).isEqualTo("v2 " + ann.id() + " ann 2");
                assertThat(ann.sendMessage("recall").readMessage()).isEqualTo("kept[k]");

                runner.toHandle().destroy();
                assertThat(ann.readMessage()).isEqualTo("stopping");
                ann.expectQuit();
            }
        } finally {
            runner.destroyForcibly();
        }
    }

    @Test
    void theRunnerSaysWhyItWasRefused() {
        String jar = Simsa.distribution().resolve("modules/simsa-echo.jar").toString();
        assertThat(Simsa.run(simsa(server, "run", jar), "").err()).contains("the name EchoUpper is in use");
        ProcessBuilder withoutSecret = simsa(server, "run", "--class-path", jar, "org.simsa.modules.echo.EchoUpper");
        withoutSecret.environment().remove("SIMSA_MODULE_SECRET");
        assertThat(Simsa.run(withoutSecret, "").err()).contains("set SIMSA_MODULE_SECRET");
        assertThat(Simsa.run(simsa(server, "run", "Missing.java"), "").err()).contains("There is no file Missing.java");
    }
}
