package org.simsa.e2e.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.simsa.e2e.cluster.Nodes.eventually;

import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.simsa.e2e.contract.ContractModules;
import org.simsa.e2e.game.Gamer;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.TestCluster;
import org.simsa.harness.TestPostgres;

/** Three nodes on one PostgreSQL. The last is never stopped. */
@Tag("external")
@Tag("alone")
class SeatsInAClusterIT {
    private static final String COUNTER = """
            import org.simsa.api.*;
            @ModuleInfo(name = "Counter", stateless = true)
            public class Counter implements TypedModule {
              Store store;
              public void onStart(ModuleContext context) { store = context.store(); }
              @On String count(Client from) { return store.update("n", old -> "" + (Integer.parseInt(old.orElse("0")) + 1)); }
            }""";

    @Test
    void seatsAndAlarmsFollowAModuleFromNodeToNodeAndUpdatesFromAllNodesCount() throws IOException {
        try (TestPostgres postgres = TestPostgres.start()) {
            String url = postgres.newDatabase();
            try (TestCluster cluster =
                    new TestCluster(3, builder -> builder.set("store.url", url).shortLived())) {
                List<ServerProcess> nodes = cluster.nodes();
                nodes.forEach(node -> node.awaitOutput("The cluster has 3 nodes"));
                Nodes.deploy("Cards", ContractModules.source("Cards"), nodes);
                Nodes.deploy("Counter", COUNTER, nodes);

                countOnAllNodesAtOnce(nodes);
                moveTheMatch(nodes.get(0), nodes.get(1), nodes.get(2));
            }
        }
    }

    private static void countOnAllNodesAtOnce(List<ServerProcess> nodes) {
        List<Gamer> counters = IntStream.range(0, 3)
                .mapToObj(i -> Gamer.connect(nodes.get(i), "Counter", "n" + i, ""))
                .toList();

        IntStream.range(0, 50).forEach(n -> counters.forEach(counter -> counter.send("count", "")));

        assertThat(counters.stream()
                        .flatMap(counter -> Stream.generate(counter::answer).limit(50))
                        .map(Integer::valueOf))
                .containsExactlyInAnyOrderElementsOf(
                        IntStream.rangeClosed(1, 150).boxed().toList());
    }

    private static void moveTheMatch(ServerProcess a, ServerProcess b, ServerProcess c) {
        Gamer ann = Gamer.join(b, "Cards", "Ann", "");
        Gamer bob = Gamer.join(c, "Cards", "Bob", "");
        Gamer.join(c, "Cards", "Ann2", "elsewhere");
        bob.ask("alarm", "{'millis':3000}");
        ann.close();
        eventually().until(() -> bob.ask("events").contains("away Ann"));

        a.admin("drain").outOrFail();
        assertThat(Nodes.running("Cards", List.of(c, b, a))).isSameAs(b);
        eventually().until(() -> bob.ask("events").contains("ring"));
        assertThat(Gamer.join(b, "Cards", "Ann", "").seat()).isEqualTo(ann.seat());
        assertThat(bob.ask("count", "'stored'")).isEqualTo("1");

        b.kill();
        Gamer again = eventually()
                .ignoreExceptions()
                .until(
                        () -> Gamer.connect(c, "Cards", "Ann", ""),
                        gamer -> gamer.conack().startsWith("<CONACK>"));

        assertThat(again.ask("me")).isEqualTo(ann.seat() + " Ann");
        assertThat(bob.ask("me")).isEqualTo(bob.seat() + " Bob");
        assertThat(bob.ask("events"))
                .containsOnlyOnce("ring")
                .endsWith("back Ann, away Ann, back Ann")
                .doesNotContain("leave", "another object");
    }
}
