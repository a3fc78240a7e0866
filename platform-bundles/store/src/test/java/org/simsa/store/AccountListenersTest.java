package org.simsa.store;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.simsa.store.accounts.AccountListeners;

class AccountListenersTest {
    @Test
    void aListenerIsHeardThoughOthersThrowHangOrNeverAnswer() {
        CompletableFuture<Boolean> never = new CompletableFuture<>();
        AtomicInteger hangingCalls = new AtomicInteger();
        AccountListeners listeners = new AccountListeners();
        listeners.add((realm, name) -> {
            throw new AssertionError("broken");
        });
        listeners.add((realm, name) -> {
            hangingCalls.incrementAndGet();
            return CompletableFuture.completedStage(never.join());
        });
        listeners.add((realm, name) -> never);
        listeners.add((realm, name) -> CompletableFuture.completedStage(true));
        try {
            assertThat(StoreContract.done(listeners.accountRemoved("mq", "ann")))
                    .isTrue();
            assertThat(StoreContract.done(listeners.accountRemoved("mq", "bob")))
                    .isTrue();
            assertThat(hangingCalls).hasValue(1);
        } finally {
            never.complete(false);
        }
    }
}
