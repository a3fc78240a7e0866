package org.simsa.cluster.relay;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.routing.ClientInfo;
import org.simsa.spi.routing.ModuleLink;
import org.simsa.spi.routing.ModuleSession;
import org.simsa.spi.routing.Refusal;
import org.simsa.spi.routing.RoomStatus;

/** The module's end of the relay. */
final class RecordingModuleLink implements ModuleLink {
    final List<String> events = new ArrayList<>();
    ModuleSession session;
    boolean full;
    boolean paused;
    Consumer<List<RoomStatus>> roomsAnswer;

    void send(int id, String text) {
        session.send(id, text.getBytes(UTF_8), 0, text.length());
    }

    void makeRoom() {
        full = false;
        session.ready();
    }

    @Override
    public void accepted(ModuleSession accepted) {
        session = accepted;
    }

    @Override
    public void refused(Refusal refusal) {
        events.add("refused");
    }

    @Override
    public void join(ClientInfo client) {
        events.add("join " + client.id());
    }

    @Override
    public void adopt(ClientInfo client) {
        events.add("adopt " + client.id());
    }

    @Override
    public void listRooms(Consumer<List<RoomStatus>> answer) {
        roomsAnswer = answer;
    }

    @Override
    public boolean hasRoomFor(ClientInfo client) {
        return !full;
    }

    @Override
    public boolean overloaded() {
        return false;
    }

    @Override
    public void deliver(ClientInfo from, byte[] bytes, int offset, int length) {
        events.add(from.id() + ": " + new String(bytes, offset, length, UTF_8));
    }

    @Override
    public void leave(ClientInfo client) {
        events.add("leave " + client.id());
    }

    @Override
    public Optional<Boolean> hasUnhandled(ClientInfo client) {
        return Optional.empty();
    }

    @Override
    public void setPaused(boolean now) {
        paused = now;
    }

    @Override
    public long queuedBytes() {
        return 0;
    }

    @Override
    public void closed(DisconnectReason reason) {
        events.add("closed " + reason.name());
    }
}
