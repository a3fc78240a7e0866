package org.simsa.core.storage;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.simsa.core.atomic.StagedWrites;
import org.simsa.core.atomic.Transaction;

/** Updates and writes from several threads. */
class UpdateTest {
    private final StoreHolder storage = new StoreHolder();
    private final InstanceStore store = new InstanceStore("Game", storage, new KeyClaims(), false);
    private final ExecutorService threads = Executors.newCachedThreadPool();

    @BeforeEach
    void start() {
        storage.provide(new MemoryValues());
        store.commit();
    }

    @AfterEach
    void stop() {
        threads.shutdownNow();
    }

    private String count(String key) {
        return store.update(key, old -> String.valueOf(Integer.parseInt(old.orElse("0")) + 1));
    }

    private void atomically(Runnable callback, boolean succeeds) {
        Transaction transaction = Transaction.begin(store);
        callback.run();
        if (succeeds) {
            transaction
                    .writes()
                    .ifPresent(writes -> store.store(
                            writes, changes -> storage.service().apply(changes.writes(), changes.expected())));
            transaction.commit();
        } else {
            transaction.undo();
        }
    }

    @Test
    void noUpdateIsLostAndNoOrderOfKeysMakesTwoWaitForEachOther() {
        List<Runnable> kinds = List.of(
                () -> List.of("a", "b").forEach(this::count),
                () -> atomically(() -> List.of("a", "b").forEach(this::count), true),
                () -> atomically(() -> List.of("b", "a").forEach(this::count), true),
                () -> atomically(() -> List.of("b", "a").forEach(this::count), false));

        kinds.stream()
                .map(kind ->
                        CompletableFuture.runAsync(() -> IntStream.range(0, 500).forEach(i -> kind.run()), threads))
                .toList()
                .forEach(CompletableFuture::join);

        assertThat(List.of(store.get("a"), store.get("b"))).containsOnly(Optional.of("1500"));
    }

    @Test
    void aWriteWaitsOnlyForAnUpdateOfItsOwnKeyAndOutlastsItsUndoing() {
        List<CompletableFuture<?>> others = new ArrayList<>();

        atomically(
                () -> {
                    count("a");
                    store.put("b", "mine");
                    others.add(CompletableFuture.runAsync(() -> store.put("a", "theirs"), threads));
                    CompletableFuture.runAsync(() -> store.put("b", "theirs"), threads)
                            .join();
                    assertThat(CompletableFuture.supplyAsync(() -> store.get("a"), threads)
                                    .join())
                            .isEmpty();
                },
                false);

        others.forEach(CompletableFuture::join);
        assertThat(List.of(store.get("a"), store.get("b"))).containsOnly(Optional.of("theirs"));
    }

    @Test
    void aFunctionThatFailsChangesNothingAndHoldsNobodyUp() {
        count("a");

        assertThatThrownBy(() -> store.update("a", old -> null)).hasMessageContaining("not null");

        assertThat(CompletableFuture.supplyAsync(() -> count("a"), threads).join())
                .isEqualTo("2");
    }

    @Test
    void anAtomicCallbackHasALimitOnItsKeys() {
        atomically(
                () -> {
                    IntStream.range(0, StagedWrites.MOST_KEYS).forEach(i -> store.put("" + i, ""));
                    store.put("0", "again");
                    assertThatThrownBy(() -> store.put("more", "")).hasMessageContaining("may write 1000 keys");
                },
                true);

        assertThat(store.keys("")).hasSize(StagedWrites.MOST_KEYS);
    }
}
