package org.simsa.carrier;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.simsa.spi.AdminException;

/**
 * Calls an interface's methods in the process at the other end of a carrier. An order fails there and here with an
 * {@link AdminException}. Callable from any thread but the carrier's.
 */
public final class Orders implements Carrier.Listener {
    private static final int MOST_UNANSWERED = 64;

    private record Service(Method method, Object implementation, Executor executor) {}

    private final Map<Long, CompletableFuture<ByteBuffer>> awaited = new ConcurrentHashMap<>();
    private final Map<String, Service> services = new ConcurrentHashMap<>();
    private final AtomicLong numbers = new AtomicLong();
    private final Carrier carrier;
    private volatile String ending = "";

    // The carrier's thread's side.
    private int unanswered;
    private long unansweredBytes;

    Orders(Carrier carrier) {
        this.carrier = carrier;
    }

    /** The methods take and return what {@link OrderValues} can write, and no two have one name. */
    public <T> void serve(Class<T> type, T implementation, Executor executor) {
        for (Method method : type.getMethods()) {
            services.put(method.getName(), new Service(method, implementation, executor));
        }
    }

    /** @param await returns when the answer has come, or throws */
    public <T> T of(Class<T> type, Consumer<CompletableFuture<?>> await) {
        return type.cast(Proxy.newProxyInstance(
                type.getClassLoader(), new Class<?>[] {type}, (proxy, method, values) -> give(method, values, await)));
    }

    private @Nullable Object give(Method method, Object @Nullable [] values, Consumer<CompletableFuture<?>> await) {
        long number = numbers.incrementAndGet() & Integer.MAX_VALUE;
        CompletableFuture<ByteBuffer> answer = new CompletableFuture<>();
        awaited.put(number, answer);
        try {
            if (!ending.isEmpty()) {
                throw new AdminException(ending);
            }
            carrier.thread().execute(() -> {
                BinaryFields out = carrier.say(RelayOperation.ORDER, number).add(method.getName());
                for (Object value : values == null ? new Object[0] : values) {
                    OrderValues.write(value, out);
                }
            });
            await.accept(answer);
            return resultOf(method, answer.join());
        } catch (CompletionException failed) {
            throw new AdminException(
                    String.valueOf(requireNonNull(failed.getCause()).getMessage()));
        } finally {
            awaited.remove(number);
        }
    }

    private static @Nullable Object resultOf(Method method, ByteBuffer in) {
        String failure;
        try {
            failure = BinaryFields.text(in);
            if (failure.isEmpty()) {
                return method.getReturnType() == void.class
                        ? null
                        : OrderValues.read(method.getGenericReturnType(), in);
            }
        } catch (RuntimeException nonsense) {
            failure = "The answer to '" + method.getName() + "' cannot be read.";
        }
        throw new AdminException(failure);
    }

    @Override
    public void hear(RelayOperation op, long number, ByteBuffer in) {
        // A buffer that holds nothing else was made for these arguments, which may be many megabytes.
        ByteBuffer own = in.remaining() == in.capacity()
                ? in
                : ByteBuffer.allocate(in.remaining()).put(in).flip();
        if (op == RelayOperation.ANSWER) {
            Optional.ofNullable(awaited.get(number)).ifPresent(answer -> answer.complete(own));
            return;
        }
        Service service = services.get(BinaryFields.text(own));
        unansweredBytes += own.capacity();
        if (service == null || ++unanswered > MOST_UNANSWERED || unansweredBytes > carrier.largest()) {
            throw new IllegalArgumentException(service == null ? "there is no such order" : "too many orders at once");
        }
        service.executor().execute(() -> {
            Consumer<BinaryFields> answer = obey(service, own);
            carrier.thread().execute(() -> {
                unanswered--;
                unansweredBytes -= own.capacity();
                answer.accept(carrier.say(RelayOperation.ANSWER, number));
            });
        });
    }

    private static Consumer<BinaryFields> obey(Service service, ByteBuffer in) {
        Throwable failure;
        try {
            Object[] values = Stream.of(service.method().getGenericParameterTypes())
                    .map(type -> OrderValues.read(type, in))
                    .toArray();
            Object result = service.method().invoke(service.implementation(), values);
            return out -> OrderValues.write(result == null ? "" : result, out.add(""));
        } catch (InvocationTargetException thrown) {
            failure = requireNonNull(thrown.getCause());
        } catch (IllegalAccessException | RuntimeException nonsense) {
            failure = nonsense;
        }
        String sentence = failure instanceof AdminException ? String.valueOf(failure.getMessage()) : failure + ".";
        return out -> out.add(sentence.isEmpty() ? "The order failed." : sentence);
    }

    @Override
    public void skipped(RelayOperation op, long number, int length) {
        String sentence =
                "A message between the server and a JVM may have " + carrier.largest() + " bytes, not " + length + ".";
        if (op == RelayOperation.ORDER) {
            carrier.say(RelayOperation.ANSWER, number).add(sentence);
        } else {
            Optional.ofNullable(awaited.get(number))
                    .ifPresent(answer -> answer.completeExceptionally(new AdminException(sentence)));
        }
    }

    /** Fails the orders that have no answer yet, and all later ones, with this sentence. */
    public void end(String sentence) {
        ending = sentence;
        awaited.values().forEach(answer -> answer.completeExceptionally(new AdminException(sentence)));
    }
}
