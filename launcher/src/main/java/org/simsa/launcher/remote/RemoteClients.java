package org.simsa.launcher.remote;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import org.simsa.client.Frame;
import org.simsa.spi.Printable;
import org.simsa.spi.routing.ClientLink;
import org.simsa.spi.routing.RoomStatus;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The clients that one session with the server has brought. Router thread only. */
final class RemoteClients {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.run");

    /** Each stays until it is closed here, which is after it has left and the module has handled all it sent. */
    private final Map<Integer, RemoteClientProxy> byId = new HashMap<>();

    private final CompletableFuture<Void> gone = new CompletableFuture<>();
    private final ServerReader reader;
    private final ServerWriter writer;
    private final BiConsumer<Frame, ClientLink> connect;
    private final Supplier<CompletionStage<List<RoomStatus>>> rooms;
    private boolean ending;

    /** @param connect joins the client that a _JOIN tells of to the module */
    RemoteClients(
            ServerReader reader,
            ServerWriter writer,
            BiConsumer<Frame, ClientLink> connect,
            Supplier<CompletionStage<List<RoomStatus>>> rooms) {
        this.rooms = rooms;
        this.reader = reader;
        this.writer = writer;
        this.connect = connect;
    }

    void hear(Frame frame) {
        switch (frame.tag()) {
            case "_JOIN" -> {
                int id = frame.number("ID");
                RemoteClientProxy client = new RemoteClientProxy(
                        id,
                        frame.raw().contains("<ROOM>") ? frame.field("ROOM") : null,
                        reader,
                        writer,
                        () -> forget(id));
                byId.put(id, client);
                connect.accept(frame, client);
            }
            case "_LIST" -> rooms.get().exceptionally(busy -> List.of()).thenAccept(writer::list);
            case "_PKT" -> named(frame, "FROM").ifPresent(client -> client.say(frame.payload()));
            case "_LEAVE" -> named(frame, "ID").ifPresent(RemoteClientProxy::leave);
            case "AWAY", "BACK" ->
                named(frame, "ID")
                        .ifPresent(client -> client.setAway(frame.tag().equals("AWAY")));
            default -> LOG.warn("The server says: {}", Printable.of(frame.reason()));
        }
    }

    private Optional<RemoteClientProxy> named(Frame frame, String tag) {
        return Optional.ofNullable(byId.get(frame.number(tag)));
    }

    private void forget(int id) {
        byId.remove(id);
        if (ending && byId.isEmpty()) {
            gone.complete(null);
        }
    }

    /** Completes when the module is done with them all, so that a restarted server may use their ids again. */
    CompletableFuture<Void> leaveAll() {
        ending = true;
        List.copyOf(byId.values()).forEach(RemoteClientProxy::leave);
        return byId.isEmpty() ? CompletableFuture.completedFuture(null) : gone;
    }
}
