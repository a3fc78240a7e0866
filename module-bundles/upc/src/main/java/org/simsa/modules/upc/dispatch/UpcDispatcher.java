package org.simsa.modules.upc.dispatch;

import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletionStage;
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
    /** The most characters that a client may send while one of its requests waits. */
    private static final int LONGEST_BACKLOG = 2 << 20;

    private static final int BACKLOG_ENTRY_COST = 64;

    /** Requests whose content has been counted as attributes by the time they wait. */
    private static final Set<UpcMessageId> STORING =
            Set.of(UpcMessageId.CREATE_ROOM, UpcMessageId.SET_ROOM_ATTR, UpcMessageId.SET_CLIENT_ATTR);

    /** No other request that waits needs this much. */
    private static final int ORDINARY_REQUEST_BYTES = 16 * 1024;

    private final Map<UpcMessageId, Consumer<UpcRequest>> handlers = new EnumMap<>(UpcMessageId.class);
    private final ModuleContext context;
    private final UpcSender output;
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
            run(from, transmission);
        } else if (reserveBacklog(from, transmission)) {
            from.backlog.addLast(transmission);
        }
    }

    /** Counts text that must wait. If there is no room for it, the client is told and disconnected. */
    private boolean reserveBacklog(UpcSession from, String text) {
        int length = text.length() + BACKLOG_ENTRY_COST;
        boolean allowed = from.backlogLength < LONGEST_BACKLOG;
        if (allowed && memory.take(UpcMemory.bytesOfBacklog(length))) {
            from.backlogLength += length;
            return true;
        }
        if (from.client != null) {
            output.send(
                    from,
                    Upc.complaint("Too much was sent while an earlier request waited for the database."
                            + (allowed ? " " + memory.refusal() : "")));
            from.client.disconnect();
        }
        return false;
    }

    /** Runs what the client sent while it had to wait. */
    public void resume(UpcSession session) {
        while (!session.waiting && !session.backlog.isEmpty()) {
            String transmission = session.backlog.removeFirst();
            session.backlogLength -= transmission.length() + BACKLOG_ENTRY_COST;
            run(session, transmission);
        }
    }

    private void run(UpcSession from, String transmission) {
        UpcScanner scanner = new UpcScanner(transmission);
        try {
            while (from.client != null && !from.waiting && scanner.hasNext()) {
                handle(from, scanner.next(from.dialect.markup()));
            }
        } catch (Refused malformed) {
            output.send(from, Upc.complaint(malformed.reason()));
            return;
        }
        if (from.waiting && scanner.hasNext()) {
            String rest = scanner.rest();
            if (reserveBacklog(from, rest)) {
                from.backlog.addFirst(rest);
            }
        }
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
            UpcRequest request = new UpcRequest(from, message, this, output);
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
