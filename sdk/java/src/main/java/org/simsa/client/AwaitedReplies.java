package org.simsa.client;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.simsa.client.RequestFailure.Fate;

/** The requests of one session that have had no answer yet. Callable from any thread. */
final class AwaitedReplies {
    private record Awaited(String type, CompletableFuture<@Nullable Object> reply) {}

    private final Map<Long, Awaited> byId = new ConcurrentHashMap<>();
    private volatile boolean abandoned;

    /** A request is forgotten when its future completes, in whatever way. */
    @SuppressWarnings("FutureReturnValueIgnored") // These stages cannot fail.
    CompletableFuture<@Nullable Object> expect(long id, String type, Duration timeout) {
        long millis = TimeUnit.MILLISECONDS.convert(timeout);
        Awaited awaited = new Awaited(type, new CompletableFuture<>());
        byId.put(id, awaited);
        CompletableFuture<Boolean> late =
                new CompletableFuture<Boolean>().completeOnTimeout(true, millis, TimeUnit.MILLISECONDS);
        late.thenAccept(isLate -> {
            if (isLate) {
                fail(awaited, Fate.TIMED_OUT, type + " got no answer within " + millis + " ms");
            }
        });
        awaited.reply().whenComplete((data, failure) -> {
            byId.remove(id);
            late.complete(false);
        });
        if (abandoned) {
            abandon();
        }
        return awaited.reply();
    }

    /** Takes a message with an id. One that comes after its timeout is dropped. */
    void answer(Map<?, ?> message) {
        Awaited awaited = message.get("id") instanceof Long id ? byId.get(id) : null;
        if (awaited != null && "reply".equals(message.get("type"))) {
            awaited.reply().complete(message.get("data"));
        } else if (awaited != null) {
            fail(awaited, Fate.REFUSED, String.valueOf(message.get("message")));
        }
    }

    /** The session is gone. */
    void abandon() {
        abandoned = true;
        for (Awaited each : List.copyOf(byId.values())) {
            fail(each, Fate.UNKNOWN, "the session ended, and it is unknown whether the module handled " + each.type());
        }
    }

    private static void fail(Awaited awaited, Fate fate, String message) {
        awaited.reply().completeExceptionally(new RequestFailure(fate, message));
    }
}
