package org.simsa.transport;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.simsa.spi.guard.ServerFailure;

class NetworkThreadTest {
    private final NetworkThread thread = new NetworkThread();

    @Test
    void tasksThatKeepComingFromOutsideDoNotHoldUpATimer() {
        CompletableFuture<Integer> handedOverBeforeTheTimer = new CompletableFuture<>();
        AtomicInteger handedOver = new AtomicInteger();
        thread.execute(() -> {
            thread.schedule(Duration.ZERO, () -> handedOverBeforeTheTimer.complete(handedOver.get()));
            handOverAgain(handedOver);
        });
        assertThat(handedOverBeforeTheTimer.join()).isLessThanOrEqualTo(2);
        thread.close();
    }

    /** As a module does that fills the next page while the router empties the last. */
    private void handOverAgain(AtomicInteger count) {
        if (count.incrementAndGet() < 100) {
            CompletableFuture.runAsync(() -> thread.execute(() -> handOverAgain(count)))
                    .join();
        }
    }

    @Test
    void anErrorInATaskATimerOrACallIsFatalAndAnExceptionIsNot() {
        List<String> causes = new CopyOnWriteArrayList<>();
        ServerFailure.setHandler((reason, suspect, cause) -> causes.add(String.valueOf(cause)));
        try {
            thread.execute(() -> {
                throw new IllegalStateException("a bug");
            });
            thread.execute(() -> runOut("task"));
            thread.execute(() -> thread.execute(() -> runOut("inner task")));
            thread.schedule(Duration.ZERO, () -> runOut("timer"));
            thread.call(() -> runOut("call"));
            await().until(() -> causes.size() == 4);
            thread.close();
            assertThat(causes).hasSize(4).allMatch(cause -> cause.contains("OutOfMemoryError"));
        } finally {
            ServerFailure.setHandler(null);
        }
    }

    private static Object runOut(String where) {
        throw new OutOfMemoryError(where);
    }

    @Test
    void aLoopThatEndsUnaskedIsFatal() {
        CompletableFuture<String> reported = new CompletableFuture<>();
        ServerFailure.setHandler((reason, suspect, cause) -> reported.complete(reason));
        try {
            thread.call(() -> thread.group().shutdownGracefully(0, 0, TimeUnit.SECONDS));
            await().until(reported::isDone);
            assertThat(reported.join()).contains("router", "died");
        } finally {
            ServerFailure.setHandler(null);
        }
    }

    @Test
    void tasksRunInOrderAndNoneIsLostAtTheEnd() {
        List<Integer> ran = new CopyOnWriteArrayList<>();
        IntStream.range(0, 1000).forEach(i -> thread.execute(() -> ran.add(i)));
        thread.close();
        await().until(() -> ran.size() == 1000);
        assertThat(ran).isSorted();
    }
}
