package org.simsa.modules.upc.dispatch;

import java.time.Duration;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.simsa.api.ModuleContext;
import org.simsa.api.StoreException;
import org.simsa.modules.upc.state.UpcMemory;
import org.simsa.modules.upc.state.UpcSession;
import org.simsa.modules.upc.wire.Refused;
import org.simsa.modules.upc.wire.Upc;
import org.simsa.modules.upc.wire.UpcMessageId;
import org.simsa.modules.upc.wire.UpcScanner;

/** Runs each client's messages in the order they were sent, even where one has to wait for the database. */
public final class UpcDispatcher {
    /** The most characters that a client may send while its earlier requests wait. */
    private static final int LONGEST_BACKLOG = 2 << 20;

    private static final int BACKLOG_ENTRY_COST = 64;

    /** One transmission can hold thousands of costly requests. After this long, the rest wait while others are served. */
    private static final long TURN_NANOS = TimeUnit.MILLISECONDS.toNanos(250);

    /** How long a client is served without a break when there is no room for its requests to wait. */
    private static final long LONGEST_TURN_NANOS = TimeUnit.SECONDS.toNanos(2);

    /** Requests whose content has been counted as attributes by the time they wait. */
    private static final Set<UpcMessageId> STORING =
            Set.of(UpcMessageId.CREATE_ROOM, UpcMessageId.SET_ROOM_ATTR, UpcMessageId.SET_CLIENT_ATTR);

    /** No other request that waits needs this much. */
    private static final int ORDINARY_REQUEST_BYTES = 16 * 1024;

    private final Map<UpcMessageId, Consumer<UpcRequest>> handlers = new EnumMap<>(UpcMessageId.class);
    private final Set<UpcSession> awaitingTurn = new HashSet<>();
    private final ModuleContext context;
    final UpcSender output;
    private final UpcMemory memory;
    private long handled;

    public UpcDispatcher(ModuleContext context, UpcSender output, UpcMemory memory) {
        this.memory = memory;
        this.context = context;
        this.output = output;
    }

    public void on(UpcMessageId kind, Consumer<UpcRequest> handler) {
        handlers.put(kind, handler);
    }

    /** How many messages this version of the module has read. */
    public long handled() {
        return handled;
    }

    public void receive(UpcSession from, String transmission) {
        if (!from.waiting && from.backlog.isEmpty()) {
            run(from, transmission, System.nanoTime() + TURN_NANOS);
            return;
        }
        boolean reserved = reserveBacklog(from, transmission);
        if (!reserved) {
            // A client that only sends faster than its turns come is slowed by this, and stays.
            resume(from, LONGEST_TURN_NANOS);
        }
        if (!from.waiting && from.backlog.isEmpty()) {
            run(from, transmission, System.nanoTime() + TURN_NANOS);
        } else if (reserved || reserveBacklog(from, transmission)) {
            from.backlog.addLast(transmission);
        } else {
            dismiss(from);
        }
    }

    /** Counts text that must wait, if there is room for it. */
    private boolean reserveBacklog(UpcSession from, String text) {
        int length = text.length() + BACKLOG_ENTRY_COST;
        boolean fits = from.backlogLength < LONGEST_BACKLOG && memory.take(UpcMemory.bytesOfBacklog(length));
        from.backlogLength += fits ? length : 0;
        return fits;
    }

    private void dismiss(UpcSession from) {
        if (from.client != null) {
            String awaited = from.waiting ? "the database. " : "its turn. ";
            String limit = from.backlogLength < LONGEST_BACKLOG
                    ? memory.refusal()
                    : "The limit is " + LONGEST_BACKLOG + " characters.";
            output.send(
                    from, Upc.complaint("Too much was sent while an earlier request waited for " + awaited + limit));
            from.client.disconnect();
        }
        from.backlog.clear();
        from.backlogLength = 0;
        from.dismissed = true;
    }

    /** Runs what the client sent while it had to wait. */
    public void resume(UpcSession session) {
        resume(session, TURN_NANOS);
    }

    /** Gives what a client sent before it left one last, long turn. */
    public void finish(UpcSession session) {
        resume(session, LONGEST_TURN_NANOS);
    }

    private void resume(UpcSession session, long turnNanos) {
        long turnEnd = System.nanoTime() + turnNanos;
        while (!session.waiting && !session.backlog.isEmpty()) {
            if (hasCome(turnEnd)) {
                awaitTurn(session);
                return;
            }
            String transmission = session.backlog.removeFirst();
            session.backlogLength -= transmission.length() + BACKLOG_ENTRY_COST;
            run(session, transmission, turnEnd);
        }
    }

    /** A swap drops the timer, but the next version resumes every session. */
    private void awaitTurn(UpcSession session) {
        if (awaitingTurn.add(session)) {
            context.after(Duration.ZERO, () -> {
                awaitingTurn.remove(session);
                resume(session);
            });
        }
    }

    private static boolean hasCome(long time) {
        return System.nanoTime() - time >= 0;
    }

    private void run(UpcSession from, String transmission, long turnEnd) {
        UpcScanner scanner = new UpcScanner(transmission);
        if (runUntil(from, scanner, turnEnd) || putBack(from, scanner.rest())) {
            return;
        }
        // The rest has no room to wait, so it gets one long turn.
        if (!runUntil(from, scanner, System.nanoTime() + LONGEST_TURN_NANOS) && !putBack(from, scanner.rest())) {
            dismiss(from);
        }
    }

    /** False if messages are left, because the turn is over or a request waits for the database. */
    private boolean runUntil(UpcSession from, UpcScanner scanner, long turnEnd) {
        try {
            for (boolean first = true; from.client != null && !from.dismissed && scanner.hasNext(); first = false) {
                if (from.waiting || (!first && hasCome(turnEnd))) {
                    return false;
                }
                handle(from, scanner.next(from.dialect.markup));
            }
        } catch (Refused malformed) {
            output.send(from, Upc.complaint(malformed.reason()));
        }
        return true;
    }

    private boolean putBack(UpcSession from, String rest) {
        if (!reserveBacklog(from, rest)) {
            return false;
        }
        from.backlog.addFirst(rest);
        if (!from.waiting) {
            awaitTurn(from);
        }
        return true;
    }

    private void handle(UpcSession from, Upc written) {
        handled++;
        Upc message;
        try {
            Refused.unless(
                    from.ready
                            || written.kind() == UpcMessageId.CLIENT_HELLO
                            || written.kind() == UpcMessageId.TERMINATE_SESSION,
                    "Start with u65 (CLIENT_HELLO): client type, user agent and UPC version.");
            message = from.dialect.read(written);
        } catch (Refused refusal) {
            output.send(from, Upc.complaint(refusal.reason()));
            return;
        }
        if (!isHeartbeat(message)) {
            from.idleSeconds = 0;
        }
        Consumer<UpcRequest> handler = handlers.get(message.kind());
        if (handler != null) {
            UpcRequest request = new UpcRequest(from, message, this);
            attempt(request, () -> handler.accept(request));
        }
    }

    private static boolean isHeartbeat(Upc message) {
        return (message.kind() == UpcMessageId.SEND_MESSAGE_TO_CLIENTS
                        && message.at(0).equals("CLIENT_HEARTBEAT"))
                || (message.kind() == UpcMessageId.SET_CLIENT_ATTR
                        && message.at(2).equals("_PING"));
    }

    <T> void await(UpcRequest request, CompletionStage<T> work, Consumer<T> next) {
        UpcSession session = request.from;
        long bytes = UpcMemory.bytesOf(request.message);
        if (bytes <= ORDINARY_REQUEST_BYTES || STORING.contains(request.message.kind())) {
            memory.add(bytes);
        } else {
            memory.require(bytes);
        }
        session.awaitingBytes = bytes;
        session.waiting = true;
        context.whenDone(work, (value, failure) -> {
            session.waiting = false;
            session.awaitingBytes = 0;
            if (session.client == null) {
                return;
            }
            if (failure != null) {
                fail(request, failure);
            } else {
                attempt(request, () -> next.accept(Objects.requireNonNull(value)));
            }
            resume(session);
        });
    }

    private void attempt(UpcRequest request, Runnable step) {
        try {
            step.run();
        } catch (RuntimeException failure) {
            fail(request, failure);
        }
    }

    private void fail(UpcRequest request, Throwable failure) {
        if (failure instanceof Refused refusal) {
            request.refuse(refusal);
        } else if (failure instanceof StoreException) {
            context.log().debug("A " + request.message.kind().id() + " failed: " + failure.getMessage());
            request.refuse(new Refused("The server's database is not available."));
        } else {
            context.log().error("A " + request.message.kind().id() + " failed.", failure);
            request.refuse(new Refused("The server failed; see its log."));
        }
    }
}
