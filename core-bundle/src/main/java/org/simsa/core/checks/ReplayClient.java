package org.simsa.core.checks;

import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Client;
import org.simsa.api.Message;
import org.simsa.core.checkfile.Payload;
import org.simsa.core.events.RoomObserver;
import org.simsa.core.typed.TypedMessages;
import org.simsa.spi.routing.Players;

/** One connection of a replay, which is what a recording's {@code as} line says. */
final class ReplayClient implements Client {
    /** Who a name is. */
    record Facts(int id, String name, String player, String address, String transport, Set<?> flags) {
        /** @param nextId for one that a line does not give an id */
        static Facts of(String label, Map<?, ?> line, int nextId, String module) {
            Set<Object> flags = new HashSet<>(line.keySet());
            flags.removeIf(name -> !Boolean.TRUE.equals(line.get(name)));
            return new Facts(
                    line.get("id") instanceof Long id ? id.intValue() : nextId,
                    Objects.toString(line.get("name"), label),
                    Objects.toString(line.get("player"), Players.of(HostPlayer.secretOf(label), module)),
                    Objects.toString(line.get("address"), "127.0.0.1"),
                    Objects.toString(line.get("transport"), "tcp"),
                    flags);
        }

        boolean is(String flag) {
            return flags.contains(flag);
        }
    }

    private final Facts facts;
    private final CheckPlayer player;
    private final ReplayContext context;
    private boolean open = true;

    ReplayClient(Facts facts, CheckPlayer player, ReplayContext context) {
        this.facts = facts;
        this.player = player;
        this.context = context;
    }

    void close() {
        open = false;
    }

    void deliver(Payload payload) {
        if (open) {
            player.receive(payload);
        }
    }

    @Override
    public void send(Message message) {
        context.send(List.of(this), message);
    }

    @Override
    public void send(String type, @Nullable Object data) {
        send(TypedMessages.of(type, data, (subject, sentence) -> {}));
    }

    /** The recording says when it leaves. */
    @Override
    public void disconnect() {
        RoomObserver.tell("disconnects %s", facts.name());
    }

    @Override
    public int id() {
        return facts.id();
    }

    @Override
    public String name() {
        return facts.name();
    }

    @Override
    public String player() {
        return facts.player();
    }

    @Override
    public boolean isWatcher() {
        return facts.is("watcher");
    }

    @Override
    public String address() {
        return facts.address();
    }

    @Override
    public String transport() {
        return facts.transport();
    }

    @Override
    public boolean usesEnvelopes() {
        return !facts.is("raw");
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return this == other;
    }

    /** As on a server, since the order of a hash map depends on it. */
    @Override
    public int hashCode() {
        return id();
    }

    @Override
    public String toString() {
        return name() + " (" + id() + ")";
    }
}
