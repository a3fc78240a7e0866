package org.simsa.modules.upc;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.simsa.api.Client;
import org.simsa.api.Message;
import org.simsa.api.ModuleInfo;
import org.simsa.api.SimsaModule;
import org.simsa.modules.upc.console.UpcModuleAccess;
import org.simsa.modules.upc.state.UpcLimit;
import org.simsa.modules.upc.wire.UpcMessageId;
import org.simsa.testkit.TestClient;
import org.simsa.testkit.TestModule;
import org.simsa.testkit.TestServer;

class HardCasesTest {
    private static final List<String> WORDS = List.of(
            "",
            "1",
            "2",
            "3",
            "a",
            "a.b",
            "a.*",
            "*",
            "|",
            "a|b",
            "a|b|4",
            "true",
            "-1",
            "4",
            "12",
            "276",
            "8191",
            "%v+1",
            "2|1|1",
            "_PASSWORD",
            "_MAX_CLIENTS",
            "MODERATOR",
            "class|Shout",
            "Shout",
            "99999999999");

    @ModuleInfo(name = "UPC")
    public static final class Forgetful implements SimsaModule {
        @Override
        public void onMessage(Client from, Message message) {}
    }

    @Test
    void randomRequestsBreakNothingAndSurviveSwaps() {
        Random random = new Random(9100);
        List<String> hellos = List.of("Reactor;;1.6.2", "Orbiter;;1.10.3", "PHP;;1.9.3");
        List<UpcMessageId> requests = Stream.of(UpcMessageId.values())
                .takeWhile(kind -> kind != UpcMessageId.JOINED_ROOM)
                .toList();
        try (TranscriptPlayer stage = new TranscriptPlayer()) {
            for (int round = 0; round < 200; round++) {
                int client = random.nextInt(3);
                List<String> steps = new ArrayList<>(List.of("c" + client + " > u65 " + hellos.get(client)));
                for (int i = 0; i < 25; i++) {
                    steps.add("c" + client + " > "
                            + requests.get(random.nextInt(requests.size())).id() + " "
                            + random.ints(random.nextInt(7), 0, WORDS.size())
                                    .mapToObj(WORDS::get)
                                    .collect(Collectors.joining(";")));
                }
                assertThat(stage.play(steps, round % 20 == 0)).noneMatch(line -> line.contains("The server failed"));
            }
        }
    }

    @Test
    void closesClientsThatItHasNoSessionFor() {
        try (TestServer server = new TestServer()) {
            TestModule module = server.deploy(Forgetful::new);
            TestClient ann = module.join("ann");
            module.swap(
                    () -> new UpcModule(new MemoryAccounts((realm, name) -> {}), name -> false, new UpcModuleAccess()));
            assertThat(ann.awaitMessage().text()).contains("<M>u84</M>");
            assertThat(ann.isConnected()).isFalse();
        }
    }

    @Test
    void aRoomTooLargeForOneSnapshotArrivesClientByClient() {
        List<String> steps = new ArrayList<>(List.of("! set limit.payload=64KiB"));
        for (String name : List.of("ann", "bob", "cy")) {
            steps.addAll(List.of(
                    name + " = PHP 1.10.3",
                    name + " > u3 ;;big;" + "x".repeat(40_000) + ";;4",
                    name + " > u24 r",
                    name + " > u4 r"));
        }
        try (TranscriptPlayer stage = new TranscriptPlayer()) {
            assertThat(stage.play(steps, false).stream()
                            .filter(line -> line.matches("cy < u(54|36|6) .*"))
                            .map(line -> line.substring(5, Math.min(12, line.length()))))
                    .containsExactly("u54 ;r;", "u36 r;1", "u36 r;2", "u36 r;3", "u6 r");
        }
    }

    @Test
    void aMessageThatOutgrowsThePayloadLimitIsRefusedToItsSender() {
        try (TranscriptPlayer stage = new TranscriptPlayer()) {
            assertThat(stage.play(
                            List.of(
                                    "! set limit.payload=64KiB",
                                    "ann = PHP 1.10.3",
                                    "ann > u57 m;true;;" + "]]>".repeat(20_000)),
                            false))
                    .last()
                    .asString()
                    .endsWith("The u7 would be larger than the server's limit.payload.");
        }
    }

    @Test
    void theManualListsEveryLimit() throws IOException {
        String manual = Files.readString(Path.of("../../docs/protocols/upc.md"));
        assertThat(UpcLimit.values())
                .allSatisfy(limit -> assertThat(manual)
                        .contains("| `" + limit.setting().key().replace("module.UPC.", "") + "` | "
                                + limit.setting().defaultText() + " |"));
    }
}
