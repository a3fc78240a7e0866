package org.simsa.spi.guard;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class GuardTest {
    private static final Duration SHORT = Duration.ofMillis(1);
    private static final Duration LONG = Duration.ofMinutes(1);

    private final BlockingQueue<Guard.LateCall> late = new LinkedBlockingQueue<>();

    private static ForeignFailure failureOf(Callable<?> call) {
        return catchThrowableOfType(ForeignFailure.class, call::call);
    }

    @Test
    void whateverACallThrowsComesBackAsAFailureAndTheGuardGoesOn() throws ForeignFailure {
        try (Guard guard = new Guard(() -> LONG, late::add)) {
            IOException checked = new IOException("no disk");
            Error error = new StackOverflowError();
            assertThat(failureOf(() -> guard.call(String.class, "read", () -> {
                                throw checked;
                            }))
                            .thrown())
                    .containsSame(checked);
            assertThat(catchThrowableOfType(
                                    ForeignFailure.class,
                                    () -> guard.run(String.class, "recurse", () -> {
                                        throw error;
                                    }))
                            .thrown())
                    .containsSame(error);
            assertThat(guard.call(String.class, "add", () -> 1 + 1)).isEqualTo(2);
            assertThat(late).isEmpty();
        }
    }

    @Test
    void anExceptionWhoseOwnMethodsThrowCanStillBePrinted() {
        RuntimeException odd = new RuntimeException() {
            @Override
            public String getMessage() {
                throw new IllegalStateException();
            }
        };
        ForeignFailure failure = failureOf(() -> Guard.onOwnThread("odd", LONG, () -> {
            throw odd;
        }));
        assertThat(failure.isLate()).isFalse();
        assertThat(failure.describe()).contains(odd.getClass().getName());
    }

    @Test
    void aLateCallIsReportedUnderTheOutermostNameAndThenAgain() throws ForeignFailure {
        try (Guard guard = new Guard(() -> SHORT, late::add)) {
            List<Guard.LateCall> reports = guard.call(String.class, "outer", () -> {
                Guard.LateCall first = guard.call(Integer.class, "inner", late::take);
                assertThat(guard.isLate()).isTrue();
                assertThat(first.failure().hasEnded()).isFalse();
                return List.of(first, late.take());
            });
            assertThat(reports).map(Guard.LateCall::again).containsExactly(false, true);
            assertThat(reports).allSatisfy(report -> {
                assertThat(report.thread()).isSameAs(Thread.currentThread());
                assertThat(report.code()).isEqualTo(String.class);
                assertThat(report.method()).isEqualTo("outer");
                assertThat(report.failure().isLate()).isTrue();
                assertThat(report.failure().hasEnded()).isTrue();
            });
            assertThat(guard.isLate()).isFalse();
        }
    }

    @Test
    void anInterruptThatWasMeantForALateCallEndsWithIt() throws ForeignFailure {
        Semaphore interrupted = new Semaphore(0);
        try (Guard guard = new Guard(() -> SHORT, call -> {
            if (!call.again()) {
                call.thread().interrupt();
                interrupted.release();
            }
        })) {
            boolean during = guard.call(String.class, "deaf", () -> {
                interrupted.acquireUninterruptibly();
                return Thread.currentThread().isInterrupted();
            });
            assertThat(during).isTrue();
            assertThat(Thread.interrupted()).isFalse();
        }
    }

    @Test
    void aClosedGuardIsNotWatched() throws ForeignFailure {
        Guard closed = new Guard(() -> SHORT, late::add);
        closed.close();
        CountDownLatch rounds = new CountDownLatch(2);
        try (Guard open = new Guard(() -> SHORT, call -> rounds.countDown())) {
            closed.run(String.class, "unwatched", () -> open.run(String.class, "watched", rounds::await));
        }
        assertThat(late).isEmpty();
    }

    @Test
    void aCallOnItsOwnThreadGivesItsResult() throws ForeignFailure {
        assertThat(Guard.onOwnThread(
                        "the sum", LONG, () -> Thread.currentThread().getName()))
                .isEqualTo("guarded: the sum");
    }

    @Test
    void aLateCallOnItsOwnThreadIsInterruptedAndListedWhileItGoesOn() {
        Semaphore release = new Semaphore(0);
        CompletableFuture<Boolean> wasInterrupted = new CompletableFuture<>();
        ForeignFailure failure = failureOf(() -> Guard.onOwnThread("the deaf command", SHORT, () -> {
            release.acquireUninterruptibly();
            return wasInterrupted.complete(Thread.interrupted());
        }));
        assertThat(failure.isLate()).isTrue();
        assertThat(failure.hasEnded()).isFalse();
        assertThat(StrayThreads.list()).containsValue("the deaf command");

        release.release();
        assertThat(wasInterrupted.join()).isTrue();
        await().until(() -> failure.hasEnded() && !StrayThreads.list().containsValue("the deaf command"));
    }
}
