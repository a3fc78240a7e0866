package org.simsa.e2e.classroom;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.simsa.e2e.classroom.PushedSources.ask;
import static org.simsa.e2e.classroom.PushedSources.counter;
import static org.simsa.e2e.classroom.PushedSources.probe;

import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.simsa.harness.ClassMember;
import org.simsa.harness.CommandResult;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.Simsa;
import org.simsa.harness.Transcript;
import org.simsa.harness.WirePeer;

/** A class with the sandbox off, as on any system. Each test has students of its own. */
class ClassIT {

    private static ServerProcess server;
    private static Deque<ClassMember> unused;
    private static ClassMember teacher;

    @TempDir
    Path laptop;

    @BeforeAll
    static void start() {
        server = ServerProcess.builder()
                .shortLived()
                .set("class.sandbox", "off")
                .set("class.store", "8KiB")
                .set("class.projects", "2")
                .set("http.proxies", "127.0.0.1")
                .start();
        assertThat(new ClassMember(server, "", "class-x")
                        .request("GET", "me", "")
                        .status())
                .isEqualTo(404);
        assertThat(server.home().resolve("data/class")).doesNotExist();
        unused = new ArrayDeque<>(
                ClassMember.add(server, "ann", "bob", "cy", "dee", "eve", "fay", "gus", "hal", "ida", "Zoë"));
        teacher = ClassMember.teacher(server);
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    private static WirePeer client(ClassMember student, String module) {
        return server.client("player" + System.nanoTime(), student.name() + ":" + module);
    }

    @Test
    void aPushSwapsWithClientsAndStateAndABrokenOneChangesNothing() {
        ClassMember student = unused.removeLast();
        assertThat(student.push("race", counter("Race", "one")).orFail())
                .contains("\"module\":\"" + student.name() + ":Race\"", "\"state\":\"live\"", "\"version\":1");
        WirePeer player = client(student, "Race");
        assertThat(ask(player, "a")).isEqualTo("one 1");
        student.push("race", counter("Race", "two")).orFail();
        assertThat(ask(player, "b")).isEqualTo("two 2");

        ClassMember.Reply broken = student.push("race", counter("Race", "x").replace("++count", "++cuont"));
        assertThat(broken.status()).isEqualTo(422);
        assertThat(broken.body()).contains("\"file\":\"Main.java\",\"line\":7,\"message\":\"cannot find symbol");
        String throwing = counter("Race", "x")
                .replace("@Keep", "public void onStart(ModuleContext c) { throw new Error(\"no\"); } @Keep");
        assertThat(student.push("race", throwing).body()).contains("Race did not start", "Main.java:4");
        assertThat(ask(player, "c")).isEqualTo("two 3");
        assertThat(student.get("projects"))
                .contains("\"state\":\"live\"", "\"version\":2", "The last push was refused");
        assertThat(student.get("projects/race")).contains("two ");
        assertThat(student.get("projects/race?version=refused")).contains("onStart");

        student.request("POST", "projects/race/rollback", "{\"version\":1}").orFail();
        assertThat(ask(player, "d")).isEqualTo("one 4");
        assertThat(student.get("projects/race/versions")).contains("\"version\":1", "\"version\":2");
        assertThat(student.request("POST", "projects/race/rollback", "{\"version\":9}")
                        .status())
                .isEqualTo(404);
        student.await("log", "\"module\":\"" + student.name() + ":Race\",\"text\":\"got d\"");

        student.push("race", counter("Sprint", "new")).orFail();
        player.expectQuit();
        assertThat(ask(client(student, "Sprint"), "e")).isEqualTo("new 1");
        student.request("DELETE", "projects/race", "").orFail();
        assertThat(student.get("projects")).isEqualTo("[]");
    }

    @Test
    void aStudentSeesOnlyTheirOwnAndTheTeacherReadsAndStops() throws IOException {
        ClassMember student = unused.remove();
        ClassMember other = unused.remove();
        String named = "?student=" + student.name();
        student.push("race", counter("Race", "mine")).orFail();
        WirePeer player = client(student, "Race");
        ask(player, "\u001b[2Jsecret");
        assertThat(teacher.await("log" + named, "secret")).contains("got \\\\u001b[2Jsecret");
        assertThat(other.get("log")).doesNotContain("secret");
        assertThat(Stream.of("log" + named, "projects/race" + named, "students", "projects/race"))
                .map(route -> other.request("GET", route, "").status())
                .containsExactly(403, 403, 403, 404);
        assertThat(other.get("me")).contains("\"teacher\":false", "without a sandbox");

        assertThat(teacher.get("students"))
                .containsPattern("\"name\":\"" + student.name()
                        + "\",\"state\":\"live\",\"clients\":1,\"memory\":\\d+,\"messages\":2");
        assertThat(teacher.get("projects/race" + named)).contains("mine");
        assertThat(teacher.request("DELETE", "projects/race" + named, "").status())
                .isEqualTo(403);
        assertThat(teacher.request("POST", "projects/race/stop" + named, "").orFail())
                .contains("\"stopped\"");
        player.expectQuit();
        assertThat(server.admin("class", "start", student.name()).outOrFail()).contains("race is live");
        assertThat(ask(client(student, "Race"), "again")).isEqualTo("mine 2");

        server.admin("class", "export", laptop.resolve("work.zip").toString()).outOrFail();
        try (FileSystem zip = FileSystems.newFileSystem(laptop.resolve("work.zip"))) {
            assertThat(Files.readString(zip.getPath(student.name() + "/race/Main.java")))
                    .isEqualTo(counter("Race", "mine"));
        }
        player = client(student, "Race");
        server.admin("class", "remove", student.name()).outOrFail();
        player.expectQuit();
        assertThat(student.request("GET", "me", "").status()).isEqualTo(401);
        server.admin("backup", laptop.resolve("backup.db").toString()).outOrFail();
        assertThat(laptop.resolve("backup.db"))
                .content(ISO_8859_1)
                .contains(other.name())
                .doesNotContain(other.token(), teacher.token());
    }

    @Test
    void aTokenOverPlainHttpFromAnotherMachineGetsAWarning() {
        assertThat(meThroughProxy("http")).contains("plain HTTP");
        assertThat(List.of(meThroughProxy("https"), teacher.get("me")))
                .allMatch(me -> me.contains("\"teacher\":true") && !me.contains("plain HTTP"));
    }

    private static String meThroughProxy(String scheme) {
        HttpRequest request = HttpRequest.newBuilder(URI.create(teacher.url() + "/class/me"))
                .version(HttpClient.Version.HTTP_1_1)
                .headers(
                        "Authorization",
                        "Bearer " + teacher.token(),
                        "X-Forwarded-For",
                        "192.0.2.7",
                        "X-Forwarded-Proto",
                        scheme)
                .build();
        return HttpClient.newHttpClient()
                .sendAsync(request, HttpResponse.BodyHandlers.ofString())
                .join()
                .body();
    }

    private static String register(String name, String secret) {
        try (WirePeer alien = WirePeer.open(server.port(ServerProcess.MODULE_PORT))) {
            return alien.send("<CONNECT><NAME>" + name + "</NAME><MTYPE>T</MTYPE><SECRET>" + secret
                            + "</SECRET></CONNECT>")
                    .read();
        }
    }

    @Test
    void aPrefixIsItsStudentsAloneUntilTheTokenIsReset() {
        ClassMember student = unused.remove();
        String name = student.name() + ":Bot";
        assertThat(register(name.toUpperCase(Locale.ROOT), "")).contains("<ERROR>", "reserved");
        assertThat(register(name, unused.getFirst().token())).contains("<ERROR>", "reserved");
        assertThat(register("nobody:Bot", "")).contains("<CONACK>");

        WirePeer alien = WirePeer.open(server.port(ServerProcess.MODULE_PORT))
                .register("Bot", "T", "<SECRET>" + student.token() + "</SECRET>");
        assertThat(WirePeer.midOf(server.port(ServerProcess.CLIENT_PORT), name)).isEqualTo(alien.id());
        assertThat(student.push("bot", counter("Bot", "x")).body()).contains("is in use");
        String fresh = server.admin("class", "reset", student.name())
                .outOrFail()
                .strip()
                .split(" ", 2)[1];
        alien.expectQuit();
        assertThat(register("Bot", student.token())).contains("<ERROR>", "secret");
        assertThat(register(name, fresh)).contains("<CONACK>");
    }

    @Test
    void badRequestsAreRefusedWithTheirCause() {
        ClassMember student = unused.remove();
        assertThat(student.push("p", Map.of("../Main.java", new byte[1])).body())
                .contains("must be relative");
        assertThat(student.push("a.b", "class A {}").status()).isEqualTo(400);
        assertThat(student.request("PUT", "projects/p", "{\"files\":").body()).contains("not valid JSON");
        assertThat(student.push("p", Map.of("big.bin", new byte[5 << 20])).body())
                .contains("class.project-size");
        assertThat(student.get("projects")).isEqualTo("[]");
        assertThat(student.push("p", "//DEPS com.example:big:1\n" + counter("P", "x"))
                        .body())
                .contains("com.example:big:1 is not allowed");
        assertThat(student.push("q", Map.of("q.jar", "<html>".getBytes(UTF_8))).body())
                .contains("web page");
        assertThat(student.push("r", "class A {}").body()).contains("class.projects");
        assertThat(student.get("projects")).contains("\"failing\"").doesNotContain("\"live\"");
        assertThat(Stream.generate(() -> student.request("POST", "projects/none/stop", "")
                                .status())
                        .limit(1000)
                        .anyMatch(status -> status == 429))
                .isTrue();
    }

    @Test
    void aModuleHasAStoreWithAQuotaAndCallsOtherModules() {
        ClassMember student = unused.remove();
        student.push("race", counter("Race", "own")).orFail();
        student.push("probe", probe("""
                if (text.startsWith("put")) {
                  context.store().put(text, "x".repeat(5000)).toCompletableFuture().get();
                  from.send("stored");
                } else {
                  context.connect(text, "caller" + text, answer -> from.send(answer)).send("hi");
                }""")).orFail();
        WirePeer player = client(student, "Probe");
        assertThat(ask(player, "put1")).isEqualTo("stored");
        assertThat(ask(player, "put2")).contains("The store is full", "class.store");
        assertThat(ask(player, "put1")).isEqualTo("stored");
        assertThat(ask(player, "EchoUpper")).isEqualTo("HI");
        assertThat(ask(player, "Race")).isEqualTo("own 1");
        assertThat(student.push("probe", counter("Race", "x")).body()).contains("Your project race has a module");
    }

    @Test
    void theCommandsLogInPushWatchAndShowTheLog() throws IOException {
        ClassMember student = unused.remove();
        Path source = Files.writeString(
                laptop.resolve("Race.java"), counter("Race", "one").replace("++count", "++cuont"));
        assertThat(Simsa.run(withoutToken(student, "login", student.url()), student.token() + "\n")
                        .outOrFail())
                .contains("You are " + student.name());
        CommandResult broken = Simsa.run(withoutToken(student, "push", source.toString()), "");
        assertThat(broken.exitCode()).isEqualTo(1);
        assertThat(broken.err()).contains("\nRace.java:7: error: cannot find symbol");

        Files.writeString(source, counter("Race", "one"));
        Process watcher = student.command("push", source.toString(), "--watch", "--server", student.url())
                .redirectErrorStream(true)
                .start();
        try {
            Transcript output = new Transcript(watcher.getInputStream());
            output.await("Watching");
            WirePeer player = client(student, "Race");
            assertThat(ask(player, "hello")).isEqualTo("one 1");
            Files.writeString(source, counter("Race", "second"));
            output.await(":Race is live: version 2");
            assertThat(ask(player, "hello")).isEqualTo("second 2");
        } finally {
            watcher.descendants().forEach(ProcessHandle::destroy);
            watcher.destroy();
        }
        assertThat(Simsa.run(withoutToken(student, "logs", "Race"), "").outOrFail())
                .contains(student.name() + ":Race: got hello");
        CommandResult elsewhere = Simsa.run(withoutToken(student, "logs", "--server", student.url() + "/other"), "");
        assertThat(elsewhere.err()).contains("There is no token for");
    }

    private ProcessBuilder withoutToken(ClassMember student, String... words) {
        ProcessBuilder command = student.command(words);
        command.environment().remove("SIMSA_TOKEN");
        command.environment().putAll(Map.of("HOME", laptop.toString(), "USERPROFILE", laptop.toString()));
        return command;
    }
}
