package org.simsa.e2e.deploy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.simsa.e2e.deploy.DeployFolder.ask;
import static org.simsa.e2e.deploy.DeployFolder.counter;
import static org.simsa.e2e.deploy.DeployFolder.eventually;
import static org.simsa.e2e.deploy.DeployFolder.onGo;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.simsa.harness.CommandResult;
import org.simsa.harness.WirePeer;

/** Code that exits, throws oddly, hangs or outlives its version harms nobody else. */
@Tag("external")
class MisbehavingModulesIT extends SharedServer {
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "Plain   | System.exit(1)  | System.exit(1);",
                "Caught  | Runtime.exit(2) | try { Runtime.getRuntime().exit(2); } catch (Throwable t) {}",
                "Halting | Runtime.halt(3) | new Thread(() -> Runtime.getRuntime().halt(3)).start();",
                "Bound   | Runtime.halt(4) | java.util.stream.IntStream.of(4).forEach(Runtime.getRuntime()::halt);",
                "Pooled  | System.exit(5)  | new java.util.concurrent.CompletableFuture<Integer>()"
                        + ".completeOnTimeout(5, 9, java.util.concurrent.TimeUnit.MILLISECONDS).thenAccept(System::exit);"
            })
    void exitEndsTheModuleAlone(String name, String call, String statements) {
        folder.deploy(name + ".java", onGo(name, statements, ""));
        assertThat(clientOf(name).sendMessage("go").readToEnd()).last().isEqualTo(WirePeer.QUIT);
        folder.awaitLog(name + " was stopped because it called " + call);
        assertThat(diag()).contains(name + " was stopped");
        server.admin("load", name).outOrFail();
        assertThat(ask(clientOf(name))).isEqualTo("?");
    }

    @Test
    void exitDuringAStartFailsThatStart() {
        folder.deploy("Quitter.java", counter("Quitter", "\"old\"", ""));
        WirePeer client = clientOf("Quitter");
        int count = 0;
        for (String member : List.of(
                "public void onStart(ModuleContext c) { try { System.exit(0); } catch (Error e) {} }",
                "static { System.exit(0); }")) {
            folder.refuse("Quitter.java", counter("Quitter", "\"new\"", member), "System.exit(0)");
            assertThat(ask(client)).isEqualTo("old " + ++count);
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "Throws | public String getMessage() { throw new Error(); }",
                "Hangs  | public String toString() { new java.util.concurrent.Semaphore(0).acquireUninterruptibly(); return null; }",
                "Nulls  | public StackTraceElement[] getStackTrace() { return null; } public Throwable getCause() { return this; }"
            })
    void anExceptionWhoseOwnMethodsFailIsStillReported(String name, String methods) {
        folder.deploy(
                name + ".java",
                onGo(name, "throw new Odd();", "static class Odd extends RuntimeException {" + methods + "}"));
        WirePeer client = clientOf(name);
        assertThat(client.sendMessage("go").read()).contains("<ERROR>", "Odd");
        assertThat(ask(client)).isEqualTo("?");
        folder.awaitLog(name + " threw Odd");
    }

    @Test
    void aThreadThatOutlivesItsVersionIsMutedAndListed() {
        String lingering = """
                new Thread(() -> {
                  while (System.getProperty("replaced") == null) nap(5);
                  from.send("ghost"); context.send(List.of(from), Message.of("ghost")); context.broadcast("ghost");
                  from.disconnect(); context.store().put("ghost", "ghost"); context.log().info("the ghost has tried");
                  while (true) nap(1000);
                }, "lingerer").start();""";
        folder.deploy("Haunted.java", onGo("Haunted", lingering, ""));
        WirePeer client = clientOf("Haunted");
        assertThat(client.sendMessage("go").readMessage()).isEqualTo("go");
        assertThat(diag()).doesNotContain("lingerer");
        folder.deploy("Haunted.java", onGo("Haunted", "System.setProperty(\"replaced\", \"yes\");", ""));
        assertThat(client.sendMessage("go").readMessage()).isEqualTo("go");
        folder.awaitLog("the ghost has tried");
        assertThat(ask(client)).isEqualTo("?");
        assertThat(diag()).contains("Haunted: the thread lingerer", "Haunted.java:");
    }

    @Test
    void aStateThatCannotBeHadKeepsTheOldVersionUntilTheOperatorGivesItUp() {
        String broken = counter("Hoarder", "\"old\"", "")
                .replace("return new byte[] {(byte) count};", "throw new Error(\"mine\");");
        folder.deploy("Hoarder.java", broken);
        WirePeer client = clientOf("Hoarder");
        assertThat(ask(client)).isEqualTo("old 1");
        assertThat(server.admin("reload", "Hoarder").exitCode()).isEqualTo(1);
        folder.refuse("Hoarder.java", counter("Hoarder", "\"new\"", ""), "mine", "load --fresh Hoarder");
        CommandResult refused = server.admin("load", "Hoarder");
        assertThat(refused.exitCode()).isEqualTo(1);
        assertThat(refused.err()).contains("load --fresh Hoarder");
        assertThat(ask(client)).isEqualTo("old 2");
        server.admin("load", "--fresh", "Hoarder").outOrFail();
        assertThat(ask(client)).isEqualTo("new 1");
    }

    @Test
    void aSwapWaitsForALongCallbackAndOnlySavingReplacesAStuckOne(@TempDir Path elsewhere) throws IOException {
        String waiting = """
                String work(String what) {
                  if (what.equals("long")) while (System.clearProperty("created") == null) Thread.onSpinWait();
                  if (what.equals("long")) java.util.concurrent.locks.LockSupport.parkNanos(1_000_000_000L);
                  if (what.equals("endless")) new java.util.concurrent.Semaphore(0).acquireUninterruptibly();
                  return "v";
                }""";
        String code = counter("Busy", "work(message.text())", waiting);
        folder.deploy("Busy.java", code);
        WirePeer client = clientOf("Busy").sendMessage("long");
        folder.deploy("Busy.java", code.replace("int count;", "int count; { System.setProperty(\"created\", \"\"); }"));
        assertThat(List.of(client.readMessage(), ask(client))).containsExactly("v 1", "v 2");

        client.sendMessage("endless");
        eventually(() -> assertThat(diag()).contains("Busy: A callback has run for more"));
        CommandResult refused = server.admin(
                "load", Files.writeString(elsewhere.resolve("Busy.java"), code).toString());
        assertThat(refused.exitCode()).isEqualTo(1);
        assertThat(refused.err()).contains("has not returned", "load --fresh Busy");
        folder.deploy("Busy.java", code + "\n");
        assertThat(ask(client)).isEqualTo("v 1");
    }

    @Test
    void whatAFailedStartSentOrStoredIsDiscarded() {
        String keeper = "context.store().put(\"kept\", \"old\");";
        String reader = "from.send(context.store().keys(\"\") + context.store().get(\"kept\").orElse(\"\"));";
        String old = onGo("Hasty", reader, "").replace("context = started;", "context = started; " + keeper);
        folder.deploy("Hasty.java", old);
        WirePeer client = clientOf("Hasty");
        assertThat(ask(client)).isEqualTo("?");
        folder.refuse("Hasty.java", old.replace(keeper, """
                context.store().put("kept", "new").toCompletableFuture().join();
                context.store().put("added", "new");
                context.broadcast("new");
                context.clients().forEach(client -> { client.send("new"); client.disconnect(); });
                throw new IllegalStateException("too late");"""), "too late");
        assertThat(client.sendMessage("go").readMessage()).isEqualTo("[kept]old");
    }

    @Test
    void aCommandThatHangsOrThrowsOddlyFailsAndLeavesTheConsoleFree() {
        server.admin("config", "set", "console.command-time", "300ms").outOrFail();
        folder.deploy("Commander.java", """
                import java.util.List;
                import org.simsa.api.*;
                import org.simsa.console.*;

                @org.osgi.service.component.annotations.Component(service = {SimsaModule.class, Command.class})
                @ModuleInfo(name = "Commander")
                public class Commander implements SimsaModule, Command {
                  public void onMessage(Client from, Message message) {}
                  public Help help() { return new Help("rude", "", "Misbehaves."); }
                  public void run(List<String> words, Console console) {
                    if (words.isEmpty()) new java.util.concurrent.Semaphore(0).acquireUninterruptibly();
                    throw new AssertionError() { public String getMessage() { throw new Error(); } };
                  }
                }
                """);
        CommandResult hung = server.admin("rude");
        assertThat(hung.exitCode()).isEqualTo(1);
        assertThat(hung.err()).contains("console.command-time", "Commander.java:11");
        assertThat(server.admin("rude", "oddly").err()).contains("its message cannot be read");
        assertThat(diag()).contains("the command rude");
    }

    @Test
    void aFirstStartThatWasMerelySlowIsTriedAgain() {
        String slowOnce = """
                public void onStart(ModuleContext c) {
                  if (System.setProperty("slow", "once") == null) java.util.concurrent.locks.LockSupport.parkNanos(1L << 40);
                }""";
        folder.refuse("Tardy.java", counter("Tardy", "\"here\"", slowOnce), "did not return");
        folder.awaitServing("Tardy.java");
        assertThat(ask(clientOf("Tardy"))).isEqualTo("here 1");
    }
}
