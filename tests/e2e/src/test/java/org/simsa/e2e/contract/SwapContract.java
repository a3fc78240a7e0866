package org.simsa.e2e.contract;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What a new version takes over, and what it does not. */
interface SwapContract {
    Stage stage();

    @Test
    default void clientsKeptFieldsTheSnapshotAndTheStoreGoToTheNewVersion() throws IOException {
        String name = stage().unique();
        Visitor watcher = stage().watcher("Probe", name);
        Visitor visitor = stage().join("Probe", name, "", false);
        String identity = visitor.ask("who");
        assertThat(visitor.send("note mine", "store put " + name + " safe").next(2))
                .containsExactly("noted", "stored");

        int version = stage().deploy("Probe");
        assertThat(visitor.send("version", "who", "present " + name, "recall", "store get " + name)
                        .next(5))
                .containsExactly("" + version, identity, "true", "mine true fresh mine", "safe");
        visitor.leave();
        assertThat(watcher.next(2)).containsExactly("join", "leave");
    }

    @Test
    default void theOldVersionStopsAndItsTimersEnd() throws IOException {
        Visitor watcher = stage().watcher("Probe", "versions");
        String old = watcher.ask("version");
        Visitor ticked = stage().join("Probe").send("timer ticking");
        stage().host.letPass(Duration.ofMillis(20));
        assertThat(ticked.next()).isEqualTo("tick");

        int version = stage().deploy("Probe");
        assertThat(watcher.next(2)).containsExactlyInAnyOrder("start " + version, "stop " + old);
        ticked.send("timer order");
        stage().host.letPass(Duration.ofMillis(150));
        assertThat(Stream.generate(ticked::next).dropWhile("tick"::equals).limit(3))
                .containsExactly("set", "soon", "late");
    }

    @Test
    default void swapsUnderTrafficLoseAndRepeatNothing() throws IOException {
        stage().needs(Ability.TRAFFIC);
        Visitor visitor = stage().join("Probe");
        int underWay = 50;
        IntStream.rangeClosed(1, underWay).forEach(n -> visitor.send("slow " + n));
        AtomicBoolean swapping = new AtomicBoolean(true);
        CompletableFuture<Void> traffic = CompletableFuture.runAsync(
                () -> {
                    int sent = underWay;
                    for (int n = 1; n <= sent; n++) {
                        assertThat(visitor.next()).isEqualTo(n + " " + n);
                        if (swapping.get()) {
                            visitor.send("slow " + ++sent);
                        }
                    }
                },
                task -> new Thread(task, "traffic").start());
        int version;
        try {
            stage().deploy("Probe");
            version = stage().deploy("Probe");
        } finally {
            swapping.set(false);
        }
        traffic.join();
        assertThat(visitor.ask("version")).isEqualTo("" + version);
    }
}
