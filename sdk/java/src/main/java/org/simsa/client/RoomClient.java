package org.simsa.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.simsa.client.RequestFailure.Fate;

/**
 * A client of a typed module, in one of its rooms if it has any: requests, messages by type, and a live copy of its
 * state. Data is sent and received as {@link PlainJson} describes.
 *
 * <pre>{@code
 * try (RoomClient room = new RoomClient(Endpoint.at("127.0.0.1", 12345), "Race")) {
 *     room.watch(state -> System.out.println(state.get("steps")));
 *     room.join(new RoomTicket("Ann"));
 *     int moves = room.request("step", 3, Integer.class);
 * }
 * }</pre>
 *
 * <p>It mends a broken link by itself, and loses nothing. If the session is gone, as after a restart of the server, a
 * watcher or a player whose seat the module holds joins again, and this object goes on with its handlers.
 *
 * <h2>Threads</h2>
 *
 * <ul>
 *   <li>Any thread may call any method. Sending waits while the server does not read.
 *   <li>Handlers run one at a time, in the order of the messages, on the room's <em>handler thread</em>. They may block,
 *       and may call {@link #request} and {@link #leave}. What one throws goes to the uncaught exception handler, and the
 *       room goes on. While 1,000 messages wait for the handlers, nothing more is read, not even a reply.
 *   <li>A <em>reading thread</em> keeps the state current and takes the replies, so {@link #state()} may be ahead of the
 *       message that a handler has. A state never changes once you have it.
 *   <li>Both are daemon threads. To keep the program running, wait for {@link #closed}.
 * </ul>
 *
 * @since 1.2
 */
public final class RoomClient implements AutoCloseable {
    private static final Duration USUAL_TIMEOUT = Duration.ofSeconds(10);

    /** A client as it reads in a module's state. It can be a component of your own records. */
    public record Member(int id, String name) {}

    private final RoomInbox inbox = new RoomInbox();
    private final CompletableFuture<String> closed = new CompletableFuture<>();
    private final AtomicLong lastId = new AtomicLong();
    private final AtomicBoolean joining = new AtomicBoolean();
    private final Thread exitHook = new Thread(this::leaveUnlessSeatCanBeTaken, "simsa-room-exit");
    private final Endpoint server;
    private final String module;
    private volatile @Nullable RoomLink link;
    private volatile @Nullable Thread reading;
    private volatile boolean left;
    private volatile boolean secretIsKnown;

    /** It connects at {@link #join}. Add the handlers before that, so that they miss nothing. */
    public RoomClient(Endpoint server, String module) {
        this.server = server;
        this.module = module;
    }

    /**
     * Blocks until the server has answered. After a failure it may be called again.
     *
     * @throws ConnectRefused with the reason, as when the room is full or the module does not admit this client
     * @throws IllegalStateException if it has joined or left before
     */
    public void join(RoomTicket ticket) throws IOException {
        if (left || joining.getAndSet(true)) {
            throw new IllegalStateException("a RoomClient joins once; make another");
        }
        RoomLink joined;
        try {
            joined = new RoomLink(server, module, ticket, inbox);
        } catch (IOException | RuntimeException failed) {
            joining.set(false);
            throw failed;
        }
        secretIsKnown = ticket.player != null;
        link = joined;
        changeExitHook(Runtime.getRuntime()::addShutdownHook);
        Thread reader = daemon("simsa-room-reading", () -> read(joined));
        reading = reader;
        reader.start();
        daemon("simsa-room-handlers", inbox.queue::run).start();
        // Another thread's leave() may have found no link yet.
        if (left) {
            leave();
        }
    }

    private static Thread daemon(String name, Runnable work) {
        Thread thread = new Thread(work, name);
        thread.setDaemon(true);
        return thread;
    }

    private void read(RoomLink joined) {
        try {
            String reason = joined.run();
            inbox.queue.endWith(() -> closed.complete(reason));
        } catch (RuntimeException | Error failure) {
            inbox.queue.endWith(() -> closed.completeExceptionally(failure));
            throw failure;
        } finally {
            changeExitHook(Runtime.getRuntime()::removeShutdownHook);
        }
    }

    private void changeExitHook(Consumer<Thread> change) {
        try {
            change.accept(exitHook);
        } catch (IllegalStateException exiting) {
            // The hooks are running already.
        }
    }

    /** At the program's end. A seat whose secret nobody has would only keep others out. */
    private void leaveUnlessSeatCanBeTaken() {
        if (!secretIsKnown) {
            leave();
        }
    }

    /** The room's name, which is empty if the module has no rooms. */
    public String name() {
        return joined().room();
    }

    /** This client as it reads in the state; empty for a watcher. A seat that is taken again keeps its id and name. */
    public Optional<Member> me() {
        return joined().me();
    }

    /**
     * The secret in use, which is random unless the ticket had one. Keep it to take the seat in a later run. A program
     * that has neither given nor read it leaves when it ends.
     */
    public String player() {
        secretIsKnown = true;
        return joined().secret();
    }

    private RoomLink joined() {
        RoomLink joined = link;
        if (joined == null) {
            throw new IllegalStateException("call join first");
        }
        return joined;
    }

    /**
     * Sends a message that needs no answer. If the module refuses it, the handlers of {@code "error"} are told.
     *
     * @param data null for none
     * @throws RequestFailure if there is no session
     */
    public void send(String type, @Nullable Object data) {
        stay().wire().sendMessage(payload(type, data, ""));
    }

    /**
     * Sends a payload as it is, for a module that is not typed. Its answers go to the handlers of {@code "text"}.
     *
     * @throws RequestFailure if there is no session
     */
    public void sendText(String payload) {
        stay().wire().send(payload);
    }

    /**
     * Waits up to 10 s for the reply, and returns its data.
     *
     * @throws RequestFailure which says what became of the request
     */
    public @Nullable Object request(String type, @Nullable Object data) {
        return request(type, data, USUAL_TIMEOUT);
    }

    /** As {@link #request(String, Object)}, with the reply made into this type by {@link PlainJson#as}. */
    public <T> T request(String type, @Nullable Object data, Class<T> replyType) {
        return PlainJson.as(request(type, data), replyType);
    }

    /** As {@link #request(String, Object)}, with another timeout. */
    public @Nullable Object request(String type, @Nullable Object data, Duration timeout) {
        if (Thread.currentThread().equals(reading)) {
            throw new IllegalStateException("the reading thread cannot wait for a reply; use requestAsync here");
        }
        CompletableFuture<@Nullable Object> reply = requestAsync(type, data, timeout);
        try {
            return reply.get();
        } catch (ExecutionException e) {
            // It was made on another thread, and the caller's line is the one worth showing.
            throw e.getCause() instanceof RequestFailure failure
                    ? new RequestFailure(failure.fate(), String.valueOf(failure.getMessage()))
                    : new IllegalStateException(e);
        } catch (InterruptedException stopped) {
            reply.cancel(false);
            Thread.currentThread().interrupt();
            throw new RequestFailure(Fate.UNKNOWN, "interrupted, and it is unknown whether the module handled " + type);
        }
    }

    /**
     * Sends a request, and does not wait for the reply. The future fails with a {@link RequestFailure}. It completes on
     * the reading thread or on a timer's, so a stage that blocks must be an {@code Async} one. A request that has timed
     * out or been cancelled before the server has it is not sent.
     */
    public CompletableFuture<@Nullable Object> requestAsync(String type, @Nullable Object data, Duration timeout) {
        long id = lastId.incrementAndGet();
        byte[] payload = payload(type, data, ",\"id\":" + id);
        try {
            RoomLink.Stay stay = stay();
            CompletableFuture<@Nullable Object> reply = stay.replies().expect(id, type, timeout);
            stay.wire().sendMessageUnless(reply::isDone, payload);
            return reply;
        } catch (RequestFailure notSent) {
            return CompletableFuture.failedFuture(notSent);
        }
    }

    private static byte[] payload(String type, @Nullable Object data, String more) {
        String dataMember = data == null ? "" : ",\"data\":" + PlainJson.write(data);
        return ("{\"type\":" + PlainJson.write(type) + dataMember + more + "}").getBytes(UTF_8);
    }

    private RoomLink.Stay stay() {
        return joined().stay()
                .orElseThrow(() -> new RequestFailure(Fate.NOT_SENT, "nothing was sent, since there is no session"));
    }

    /**
     * Calls the handler with the data of each message of this type. Payloads that are not typed are {@code "text"}.
     * Failures that belong to no request are {@code "error"}, and go to the logger {@code simsa} if that has no handler.
     *
     * @return what stops these calls
     */
    public Runnable on(String type, Consumer<@Nullable Object> handler) {
        if (type.equals("state")) {
            return watch(handler::accept);
        }
        List<Consumer<@Nullable Object>> handlers = inbox.handlersOf(type);
        handlers.add(handler);
        return () -> handlers.remove(handler);
    }

    /** As {@link #on(String, Consumer)}, with the data made into this type by {@link PlainJson#as}. */
    public <T> Runnable on(String type, Class<T> dataType, Consumer<T> handler) {
        return on(type, data -> handler.accept(PlainJson.as(data, dataType)));
    }

    /**
     * Calls the handler with true when the link is down, and with false when it is up again.
     *
     * @return what stops these calls
     */
    public Runnable onAway(Consumer<Boolean> handler) {
        inbox.awayHandlers.add(handler);
        return () -> inbox.awayHandlers.remove(handler);
    }

    /** The module's shared fields, and this client's views. It is empty until they have arrived. */
    public Map<String, @Nullable Object> state() {
        return inbox.state.current().orElse(Map.of());
    }

    /** The state, made into this type by {@link PlainJson#as}. It is empty until it has arrived. */
    public <T> Optional<T> state(Class<T> type) {
        return inbox.state.current().map(state -> PlainJson.as(state, type));
    }

    /** True from a patch that did not fit, or from the loss of a session, until the whole state comes again. */
    public boolean isStale() {
        return inbox.state.isStale();
    }

    /**
     * Calls the handler with the whole state, as soon as there is one, and after each change. A handler that has fallen
     * behind gets the newest state, and skips those before it.
     *
     * @return what stops these calls
     */
    public Runnable watch(Consumer<Map<String, @Nullable Object>> handler) {
        return inbox.state.watch(handler);
    }

    /** As {@link #watch(Consumer)}, with the state made into this type by {@link PlainJson#as}. */
    public <T> Runnable watch(Class<T> type, Consumer<T> handler) {
        return watch(state -> handler.accept(PlainJson.as(state, type)));
    }

    /**
     * Completes, after the last handler, with the reason for the end: the server's word, such as {@code kicked} or
     * {@code replaced}; {@code quit} after {@link #leave}; {@code expired} if it could neither resume nor join again in time; or
     * {@code seat_gone}. A handler must not wait for it.
     */
    public CompletableFuture<String> closed() {
        return closed.copy();
    }

    /** Gives the seat up, and stops trying to join again. It waits a few seconds at most for the server to take that. */
    public void leave() {
        left = true;
        RoomLink joined = link;
        if (joined == null) {
            closed.complete(RoomLink.QUIT);
            return;
        }
        inbox.queue.leave();
        joined.leave();
        if (!Thread.currentThread().equals(reading) && !joined.awaitEnd()) {
            // A try to join again is waiting for its answer. If that is a seat, the link gives it up.
            inbox.queue.endWith(() -> closed.complete(RoomLink.QUIT));
        }
    }

    /** The same as {@link #leave}. */
    @Override
    public void close() {
        leave();
    }
}
