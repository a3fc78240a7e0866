package org.simsa.store.accounts;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import org.simsa.spi.guard.ForeignFailure;
import org.simsa.spi.guard.Guard;
import org.simsa.store.AccountListener;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The modules' listeners as one. A listener that throws, hangs or never answers keeps no other from being heard. */
public final class AccountListeners implements AccountListener {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.store");
    private static final Duration CALL_TIME = Duration.ofSeconds(1);

    private record Entry(AccountListener listener, AtomicBoolean inCall, AtomicBoolean reported) {}

    private final List<Entry> entries = new CopyOnWriteArrayList<>();

    public void add(AccountListener listener) {
        entries.add(new Entry(listener, new AtomicBoolean(), new AtomicBoolean()));
    }

    public void remove(AccountListener listener) {
        entries.removeIf(entry -> entry.listener() == listener);
    }

    @Override
    public CompletionStage<Boolean> accountRemoved(String realm, String name) {
        CompletableFuture<Boolean> discarded = new CompletableFuture<>();
        CompletableFuture<?>[] answers = entries.stream()
                .map(entry -> ask(entry, realm, name).thenApply(done -> done && discarded.complete(true)))
                .toArray(CompletableFuture<?>[]::new);
        CompletableFuture.allOf(answers).thenRun(() -> discarded.complete(false));
        return discarded;
    }

    private static CompletableFuture<Boolean> ask(Entry entry, String realm, String name) {
        // Skip a listener whose last call still hangs, since each call takes a thread.
        if (entry.inCall().getAndSet(true)) {
            return CompletableFuture.completedFuture(false);
        }
        CompletableFuture<Boolean> answer = new CompletableFuture<>();
        String subject = "the account listener " + entry.listener().getClass().getName();
        try {
            Guard.onOwnThread(subject, CALL_TIME, () -> {
                try {
                    return entry.listener()
                            .accountRemoved(realm, name)
                            .whenComplete((done, failure) -> answer.complete(Boolean.TRUE.equals(done)));
                } finally {
                    entry.inCall().set(false);
                }
            });
        } catch (ForeignFailure failure) {
            if (!entry.reported().getAndSet(true)) {
                LOG.warn("When an account was removed, {} {}", subject, failure.predicate());
            }
            answer.complete(false);
        }
        return answer;
    }
}
