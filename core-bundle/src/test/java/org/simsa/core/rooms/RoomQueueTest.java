package org.simsa.core.rooms;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.simsa.api.SimsaModule;
import org.simsa.core.delivery.HostServices;
import org.simsa.core.delivery.HostedLink;
import org.simsa.core.delivery.MailboxTask;
import org.simsa.core.delivery.PacedRouter;
import org.simsa.core.versions.ModuleSource;
import org.simsa.core.versions.ModuleVersion;

class RoomQueueTest {
    private final PacedRouter router = new PacedRouter();
    private final ModuleVersion version = new BareVersion(router.services());
    private final RoomThreads threads = new RoomThreads(version);
    private final List<String> ran = Collections.synchronizedList(new ArrayList<>());
    private final CompletableFuture<Void> unblock = new CompletableFuture<>();
    private final RoomQueue room = new RoomQueue(threads, () -> {});

    @AfterEach
    void close() {
        unblock.complete(null);
        threads.close();
        version.link().module().mailbox().setReader(null);
    }

    @Test
    void itStartsHeldAndRunsTasksInOrderOnceReleased() {
        RoomQueue noting = new RoomQueue(threads, note("after"));
        noting.add(note("c"));
        noting.addFirst(List.of(note("a"), note("b")));
        assertThat(noting.tryHold()).isTrue();
        assertThat(ran).isEmpty();

        noting.release();
        until(noting::tryHold);
        assertThat(ran).containsExactly("a", "after", "b", "after", "c", "after");
    }

    @Test
    void aRoomAtWorkCannotBeHeldAndGivesUpOnlyTasksThatHaveNotBegun() {
        block(room);
        Runnable waiting = note("waiting");
        room.add(waiting);

        assertThat(room.tryHold()).isFalse();
        assertThat(room.drain()).containsExactly(waiting);
        unblock.complete(null);
        until(room::tryHold);
        assertThat(ran).containsExactly("blocking");
    }

    @Test
    void aTaskThatThrowsIsCountedAndTheNextRuns() {
        room.add(() -> {
            throw new IllegalStateException("on purpose");
        });
        room.add(note("next"));
        room.release();

        until(room::tryHold);
        assertThat(ran).containsExactly("next");
        assertThat(version.link().module().errors().total()).isOne();
    }

    @Test
    void aBusyRoomGivesUpItsThreadAfterATurn() {
        // With the threads closed, the turns are this thread's to take.
        threads.close();
        IntStream.range(0, 100).forEach(i -> room.add(note("task")));
        room.release();

        room.takeTurn(Runnable::run);
        assertThat(ran).hasSize(64);
        assertThat(room.tryHold()).isFalse();
        room.takeTurn(Runnable::run);
        assertThat(ran).hasSize(100);
        assertThat(room.tryHold()).isTrue();
    }

    @Test
    void aRoomWhoseThreadDiesGoesOnWithAnother() {
        room.add(note("lost with the thread"));
        room.add(note("next"));

        assertThatThrownBy(() -> room.takeTurn(task -> {
                    throw new StackOverflowError();
                }))
                .isInstanceOf(StackOverflowError.class);
        until(() -> !ran.isEmpty());
        assertThat(ran).containsExactly("next");
    }

    @Test
    void roomsThatBlockAllTheUsualThreadsDoNotHoldUpAnother() {
        int blocked = Math.min(Runtime.getRuntime().availableProcessors(), RoomThreads.MOST_THREADS - 1);
        IntStream.range(0, blocked).forEach(i -> block(new RoomQueue(threads, () -> {})));
        room.add(note("free"));
        room.release();

        until(() -> {
            router.ringTimers();
            return room.tryHold();
        });
        assertThat(ran).hasSize(blocked + 1).endsWith("free");
    }

    @Test
    void aPauseWaitsForARoomAtWork() {
        block(room);
        room.add(note("second"));
        CompletableFuture<MailboxTask> pause = pause();

        unblock.complete(null);
        until(pause::isDone);
        assertThat(ran).containsExactly("blocking", "second");
    }

    @Test
    void aPauseDoesNotWaitForALateRoomWhichRecoversByItself() {
        block(room);
        CompletableFuture<MailboxTask> pause = pause();

        room.markLate(System.nanoTime() - Duration.ofHours(1).toNanos());
        until(pause::isDone);
        assertThat(room.hasBeenLateFor(Duration.ofHours(1))).isTrue();
        assertThat(room.hasBeenLateFor(Duration.ofHours(2))).isFalse();

        unblock.complete(null);
        until(room::tryHold);
        assertThat(room.isLate()).isFalse();
    }

    @Test
    void eachRoomRunsEveryTaskOnceInOrderAndNeverTwoAtATime() {
        AtomicInteger overlaps = new AtomicInteger();
        List<CountingRoom> rooms = Stream.generate(() -> new CountingRoom(threads, overlaps))
                .limit(6)
                .toList();
        List<Integer> numbers = IntStream.range(0, 1000).boxed().toList();
        IntStream.range(0, 3)
                .mapToObj(sender -> CompletableFuture.runAsync(
                        () -> numbers.forEach(number -> rooms.forEach(each -> each.add(sender, number))),
                        work -> new Thread(work).start()))
                .toList()
                .forEach(CompletableFuture::join);

        for (CountingRoom each : rooms) {
            until(each.queue::tryHold);
            assertThat(each.bySender).containsOnly(numbers);
        }
        assertThat(overlaps).hasValue(0);
    }

    /** Returns once the version's thread waits for its rooms. */
    private CompletableFuture<MailboxTask> pause() {
        version.link().beginReading();
        version.link().finishReading();
        CompletableFuture<MailboxTask> pause = new CompletableFuture<>();
        Thread reader = new Thread(
                () -> pause.complete(version.link().module().mailbox().take(version.link())));
        reader.start();
        until(() -> reader.getState() == Thread.State.WAITING || pause.isDone());
        assertThat(pause).isNotDone();
        return pause;
    }

    private void block(RoomQueue queue) {
        int before = ran.size();
        queue.add(() -> {
            ran.add("blocking");
            unblock.join();
        });
        queue.release();
        until(() -> ran.size() > before);
    }

    private Runnable note(String name) {
        return () -> ran.add(name);
    }

    private static void until(Callable<Boolean> condition) {
        await().pollInterval(Duration.ofMillis(1)).until(condition);
    }

    /** Its lists have no lock, as a module's fields have none. */
    private static final class CountingRoom {
        final List<List<Integer>> bySender = List.of(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
        final RoomQueue queue;
        private final AtomicInteger running = new AtomicInteger();
        private final AtomicInteger overlaps;

        CountingRoom(RoomThreads threads, AtomicInteger overlaps) {
            this.overlaps = overlaps;
            queue = new RoomQueue(threads, running::decrementAndGet);
            queue.release();
        }

        void add(int sender, int number) {
            queue.add(() -> {
                overlaps.addAndGet(running.getAndIncrement());
                bySender.get(sender).add(number);
            });
        }
    }

    private static final class BareVersion extends ModuleVersion {
        BareVersion(HostServices services) {
            super(new CodelessSource("M", "T", "1", 0, "m"), new HostedLink("M", services), null, services);
        }

        @Override
        public void attempt(Runnable callback) {
            callback.run();
        }

        @Override
        protected void onFault() {}
    }

    private record CodelessSource(String name, String type, String version, long bundleId, String identity)
            implements ModuleSource {
        @Override
        public SimsaModule create() {
            throw new UnsupportedOperationException();
        }
    }
}
