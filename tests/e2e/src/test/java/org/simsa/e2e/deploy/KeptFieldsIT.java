package org.simsa.e2e.deploy;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.simsa.e2e.deploy.DeployFolder.ask;
import static org.simsa.e2e.deploy.DeployFolder.eventually;

import java.io.IOException;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import org.junit.jupiter.api.Test;
import org.simsa.harness.Manual;
import org.simsa.harness.PortOffsets;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.WirePeer;

class KeptFieldsIT extends SharedServer {
    private static String module(String name, String members, String answer) {
        return """
                import java.util.*;
                import org.simsa.api.*;
                @ModuleInfo(name = "%1$s")
                public class %1$s implements SimsaModule {
                  %2$s
                  public void onMessage(Client from, Message message) { from.send("" + (%3$s)); }
                }""".formatted(name, members, answer);
    }

    @Test
    void theManualsExampleOutlastsASwapARestartAndACrash() throws IOException {
        String source = Manual.page("modules/state.md").example("java");
        try (ServerProcess own = ServerProcess.builder()
                .shortLived()
                .set("module.save-time", "50ms")
                .start()) {
            DeployFolder deploy = new DeployFolder(own);
            deploy.deploy("Scores.java", source);
            WirePeer ann = own.client("Ann", "Scores");
            assertThat(ask(ann)).isEqualTo("{Ann=1}");
            deploy.deploy("Scores.java", source + "\n");
            assertThat(ask(ann)).isEqualTo("{Ann=2}");
            own.restart();
            assertThat(ask(own.client("Ann", "Scores"))).isEqualTo("{Ann=3}");
            eventually(() -> assertThat(storedIn(own)).contains("Ann\3\6"));
            own.kill();
            own.restart();
            assertThat(own.admin("state", "Scores").outOrFail()).isEqualToIgnoringNewLines("scores = {\"Ann\"=3}");
        }
    }

    private static String storedIn(ServerProcess server) throws SQLException {
        try (java.sql.Connection database = DriverManager.getConnection(
                        "jdbc:sqlite:" + server.home().resolve("data/simsa.db"));
                ResultSet row = database.createStatement()
                        .executeQuery("SELECT content FROM module_values WHERE module = 'scores<kept>'")) {
            return row.next() ? new String(row.getBytes(1), ISO_8859_1) : "";
        }
    }

    @Test
    void aRefusedSwapNamesTheFieldAndResettingTheStateLetsItIn() {
        String joins = "@Keep Set<String> here = new TreeSet<>(); public void onJoin(Client c) { here.add(c.name()); }";
        folder.deploy("Typed.java", module("Typed", joins + "@Keep int count;", "++count"));
        WirePeer client = clientOf("Typed");
        assertThat(ask(client)).isEqualTo("1");
        folder.refuse(
                "Typed.java",
                module("Typed", joins + "@Keep String count = \"none\";", "count + here"),
                "kept field count has changed from int to String",
                "load --fresh Typed");
        assertThat(ask(client)).isEqualTo("2");
        assertThat(server.admin("state", "reset", "Typed").outOrFail()).contains("State dropped: Typed");
        assertThat(ask(client)).isEqualTo("none[Typed user]");
        assertThat(server.admin("state", "Nobody").exitCode()).isEqualTo(1);
    }

    @Test
    void theLogNamesAddedRemovedAndOnceResetFields() {
        String unmarked = "Map<Integer, String> players = new HashMap<>(); final int limit = 3; ModuleContext context;";
        folder.deploy("Hinted.java", module("Hinted", unmarked + "@Keep int old;", "1"));
        folder.deploy("Hinted.java", module("Hinted", unmarked + "@Keep int young;", "2"));
        assertThat(folder.log()).contains("old was removed", "young was added", "reset the field players. Put @Keep");
        folder.deploy("Hinted.java", module("Hinted", unmarked + "@Keep int young;", "3"));
        assertThat(folder.log()).doesNotContain("@Keep", "young");
    }

    @Test
    void reloadRefusesWhatItCouldNotPutBack() {
        folder.deploy("Lambda.java", module("Lambda", "@Keep Runnable task = () -> {}; int count;", "++count"));
        WirePeer client = clientOf("Lambda");
        ask(client);
        assertThat(server.admin("reload", "Lambda").err()).contains("the kept field task holds a lambda");
        assertThat(ask(client)).isEqualTo("2");
    }

    @Test
    void aModuleThatHoldsAPortSwapsAndABrokenVersionLeavesItServing() {
        String binds = """
                @Keep int count; java.net.ServerSocket socket;
                public void onStart(ModuleContext context) {
                  try { socket = new java.net.ServerSocket(%d, 1, java.net.InetAddress.getLoopbackAddress()); %s }
                  catch (java.io.IOException e) { throw new RuntimeException(e); } }
                public void onStop() { try { socket.close(); } catch (java.io.IOException e) {} }""";
        int port = PortOffsets.freePort();
        folder.deploy("Binder.java", module("Binder", binds.formatted(port, ""), "\"one \" + ++count"));
        WirePeer client = clientOf("Binder");
        assertThat(ask(client)).isEqualTo("one 1");
        folder.deploy("Binder.java", module("Binder", binds.formatted(port, ""), "\"two \" + ++count"));
        assertThat(ask(client)).isEqualTo("two 2");
        folder.refuse(
                "Binder.java",
                module("Binder", binds.formatted(port, "socket.close(); throw new Error(\"broken\");"), "3"),
                "broken");
        assertThat(ask(client)).isEqualTo("two 3");
        assertThat(PortOffsets.isFree(port)).isFalse();
    }

    @Test
    void aModuleThatHoldsAFileLockSwaps() {
        String locks = """
                @Keep int count; java.io.RandomAccessFile file;
                public void onStart(ModuleContext context) {
                  try { file = new java.io.RandomAccessFile("%s", "rw"); file.getChannel().lock(); }
                  catch (java.io.IOException e) { throw new RuntimeException(e); } }
                public void onStop() { try { file.close(); } catch (java.io.IOException e) {} }""".formatted(server.home().resolve("scores.lock"));
        folder.deploy("Locker.java", module("Locker", locks, "\"one \" + ++count"));
        WirePeer client = clientOf("Locker");
        assertThat(ask(client)).isEqualTo("one 1");
        folder.deploy("Locker.java", module("Locker", locks, "\"two \" + ++count"));
        assertThat(ask(client)).isEqualTo("two 2");
    }

    @Test
    void anErrorThatOnlySoundsLikeAHeldPortDoesNotStopTheOldVersion() {
        folder.deploy("Namer.java", module("Namer", "int unmarked;", "\"\" + ++unmarked"));
        WirePeer client = clientOf("Namer");
        assertThat(ask(client)).isEqualTo("1");
        String throwing = "public void onStart(ModuleContext context) { throw new Error(\"name already in use\"); }";
        folder.refuse("Namer.java", module("Namer", throwing, "\"new\""), "already in use");
        assertThat(ask(client)).isEqualTo("2");
    }

    @Test
    void whatAModulePrintsReachesTheLogUnderItsName() {
        folder.deploy("Printer.java", DeployFolder.onGo("Printer", """
                System.out.println("plain \\u001b[2J");
                new Exception("traced").printStackTrace();
                new Thread(() -> { throw new IllegalStateException("uncaught"); }).start();
                java.util.concurrent.ForkJoinPool.commonPool().execute(() -> System.out.println("pooled"));
                System.out.println("input " + new Scanner(System.in).hasNext() + " " + System.console());
                try (java.io.PrintWriter out = new java.io.PrintWriter(System.out)) { out.println("closed"); }
                """, ""));
        clientOf("Printer").sendMessage("go").readMessage();
        folder.awaitLog(
                "Printer: plain \\u001b[2J",
                "Printer: java.lang.Exception: traced",
                "uncaught",
                "pooled",
                "input false null",
                "closed");
        folder.deploy(
                "Flood.java",
                DeployFolder.onGo(
                        "Flood",
                        "for (int i = 0; i < 200_000; i++) System.out.println(\"Printer \" + i); System.out.print(\"end\");",
                        ""));
        clientOf("Flood").sendMessage("go").readMessage();
        folder.awaitLog("printed lines were left out");
        assertThat(folder.log().lines().count()).isLessThan(5000);
        assertThat(server.admin("log", "100", "printer").outOrFail())
                .contains("Printer: pooled", "Deployed Printer.java")
                .doesNotContain("Flood");
    }
}
