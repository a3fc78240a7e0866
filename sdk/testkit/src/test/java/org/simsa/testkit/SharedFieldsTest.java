package org.simsa.testkit;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.github.fge.jsonpatch.JsonPatch;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.simsa.api.Client;
import org.simsa.api.ModuleInfo;
import org.simsa.api.On;
import org.simsa.api.Shared;
import org.simsa.api.TypedModule;

class SharedFieldsTest {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final List<String> KEYS = List.of("a", "b", "", "x/y", "~0", "-", "0", "<_MSG>", "é\"");

    @ModuleInfo(name = "Board")
    static class Board implements TypedModule {
        @Shared
        Map<String, Object> tree = new HashMap<>();

        @On
        void shuffle(Client from, long seed) {
            Random random = new Random(seed);
            for (int i = random.nextInt(4); i >= 0; i--) {
                change(tree, random);
            }
        }

        @On
        Map<String, Object> look(Client from) {
            return tree;
        }

        @On
        void put(Client from, int value) {
            tree.put("n", value);
        }
    }

    @SuppressWarnings("unchecked")
    private static void change(Object container, Random random) {
        if (container instanceof Map<?, ?>) {
            Map<String, Object> map = (Map<String, Object>) container;
            String key = KEYS.get(random.nextInt(KEYS.size()));
            switch (random.nextInt(5)) {
                case 0 -> map.remove(key);
                case 1 -> map.put(key, value(random));
                default -> change(map.computeIfAbsent(key, absent -> new ArrayList<>()), random);
            }
        } else if (container instanceof List<?>) {
            List<Object> list = (List<Object>) container;
            switch (list.isEmpty() ? 0 : random.nextInt(7)) {
                case 0, 1, 2 -> list.add(random.nextInt(list.size() + 1), value(random));
                case 3 -> list.remove(random.nextInt(list.size()));
                case 4 -> Collections.rotate(list, 1);
                default -> change(list.get(random.nextInt(list.size())), random);
            }
        }
    }

    private static Object value(Random random) {
        Object[] choices = {
            null,
            true,
            random.nextInt(3),
            random.nextDouble(),
            KEYS.get(random.nextInt(KEYS.size())),
            new HashMap<>(),
            new ArrayList<>()
        };
        return choices[random.nextInt(choices.length)];
    }

    @Property(tries = 25, seed = "6902")
    void anotherLibraryThatAppliesThePatchesHoldsTheModulesState(@ForAll long seed) throws Exception {
        Random random = new Random(seed);
        try (TestServer server = new TestServer().set("module.patch-time", "50ms")) {
            TestModule module = server.deploy(Board::new);
            List<TestClient> clients = new ArrayList<>(List.of(module.join("first")));
            for (int step = 0; step < 120; step++) {
                switch (random.nextInt(20)) {
                    case 0 -> module.swap();
                    case 1 -> clients.add(module.join("late" + step));
                    case 2, 3, 4, 5, 6, 7, 8, 9 -> server.advance(Duration.ofMillis(30));
                    default -> clients.get(0).request("shuffle", random.nextLong());
                }
            }
            server.advance(Duration.ofMillis(50));
            Object truth = clients.get(0).request("look");
            for (TestClient client : clients) {
                List<String> messages = client.received();
                JsonNode copy = JSON.readTree(messages.get(0)).get("data");
                for (String patch : messages.subList(1, messages.size())) {
                    copy = JsonPatch.fromJson(JSON.readTree(patch).get("data")).apply(copy);
                }
                assertThat(JSON.readTree(copy.toString()).get("tree")).isEqualTo(JSON.valueToTree(truth));
                assertThat(client.state()).isEqualTo(Map.of("tree", truth));
            }
        }
    }

    @Test
    void changesAreGatheredForThePatchTimeAndNothingIsSentWithoutOne() {
        try (TestServer server = new TestServer().set("module.patch-time", "50ms")) {
            TestClient ann = server.deploy(Board::new).join("Ann");
            server.advance(Duration.ofSeconds(1));
            assertThat(ann.received()).containsExactly("{\"type\":\"state\",\"data\":{\"tree\":{}}}");
            IntStream.rangeClosed(1, 3).forEach(value -> ann.request("put", value));
            server.advance(Duration.ofMillis(49));
            assertThat(ann.received())
                    .containsExactly(
                            "{\"type\":\"patch\",\"data\":[{\"op\":\"add\",\"path\":\"/tree/n\",\"value\":1}]}");
            server.advance(Duration.ofMillis(1));
            assertThat(ann.received()).singleElement().asString().contains("\"replace\"", "\"value\":3");
            ann.request("put", 3);
            server.advance(Duration.ofMinutes(1));
            assertThat(ann.received()).isEmpty();
        }
    }
}
