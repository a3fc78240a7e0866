package org.simsa.core.routing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.simsa.api.Message;
import org.simsa.spi.AdminException;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.admin.Trace;
import org.simsa.spi.routing.ModuleSession;
import org.simsa.spi.routing.RouterThread;

/** The open traces of one module. With none open, a message costs one check. */
final class Traces {
    private static final int MOST_TRACES = 32;

    private final List<TraceQueue> open = new ArrayList<>(0);
    private final String module;
    private final RouterThread thread;

    Traces(String module, RouterThread thread) {
        this.module = module;
        this.thread = thread;
    }

    /** Traces one client, or with {@link ModuleSession#NOBODY} the whole module. */
    Trace start(int clientId) {
        if (open.size() == MOST_TRACES) {
            throw new AdminException(module + " already has " + MOST_TRACES + " traces open.");
        }
        TraceQueue trace = new TraceQueue(clientId, closed -> thread.execute(() -> open.remove(closed)));
        open.add(trace);
        return trace;
    }

    boolean active() {
        return !open.isEmpty();
    }

    void joined(RoutedClient client) {
        note(Trace.Kind.JOIN, client.id(), client.name());
    }

    void placed(RoutedClient client) {
        if (!client.seating().room().isEmpty()) {
            note(Trace.Kind.ROOM, client.id(), client.seating().room());
        }
    }

    void left(RoutedClient client, DisconnectReason reason) {
        note(Trace.Kind.LEAVE, client.id(), reason.sentence());
    }

    void fromClient(RoutedClient client, byte[] bytes, int offset, int length) {
        record(
                Trace.Kind.FROM_CLIENT,
                id -> id == client.id(),
                () -> Integer.toString(client.id()),
                bytes,
                offset,
                length);
    }

    void toClients(int[] sortedIds, int count, byte[] bytes, int offset, int length) {
        Supplier<String> list = () ->
                Arrays.stream(sortedIds, 0, count).mapToObj(Integer::toString).collect(Collectors.joining(","));
        record(
                Trace.Kind.TO_CLIENTS,
                id -> Arrays.binarySearch(sortedIds, 0, count, id) >= 0,
                list,
                bytes,
                offset,
                length);
    }

    void toAll(int exceptId, byte[] bytes, int offset, int length) {
        record(
                Trace.Kind.TO_CLIENTS,
                id -> id != exceptId,
                () -> exceptId == ModuleSession.NOBODY ? "0" : "!" + exceptId,
                bytes,
                offset,
                length);
    }

    void removed(RoutedClient client) {
        end(trace -> trace.clientId() == client.id(), "the client has gone");
    }

    void end(DisconnectReason reason) {
        end(trace -> true, reason.sentence());
    }

    private void end(Predicate<TraceQueue> ending, String reason) {
        if (active()) {
            Message text = Message.of(reason);
            Trace.Event last = new Trace.Event(Instant.now(), Trace.Kind.END, module, "", text, text.length());
            open.stream().filter(ending).forEach(trace -> trace.add(last));
            open.removeIf(ending);
        }
    }

    private void note(Trace.Kind kind, int clientId, String text) {
        if (active()) {
            byte[] bytes = text.getBytes(UTF_8);
            record(kind, id -> id == clientId, () -> Integer.toString(clientId), bytes, 0, bytes.length);
        }
    }

    private void record(
            Trace.Kind kind, IntPredicate concerns, Supplier<String> clients, byte[] bytes, int offset, int length) {
        for (TraceQueue trace : open) {
            boolean wanted = trace.clientId() == ModuleSession.NOBODY || concerns.test(trace.clientId());
            if (wanted && trace.reserve()) {
                Message payload = Message.of(bytes, offset, Math.min(length, Trace.PAYLOAD_LIMIT));
                trace.add(new Trace.Event(Instant.now(), kind, module, clients.get(), payload, length));
            }
        }
    }
}
