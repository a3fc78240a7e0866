package org.simsa.cluster.relay;

import static java.util.Objects.requireNonNull;

import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.simsa.cluster.directory.ListedModule;
import org.simsa.cluster.directory.ModuleLocation;
import org.simsa.cluster.grid.BinaryFields;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.routing.ClientInfo;
import org.simsa.spi.routing.ModuleLink;
import org.simsa.spi.routing.ModuleSession;
import org.simsa.spi.routing.Refusal;
import org.simsa.spi.routing.RoomStatus;

/**
 * This node's link to one location of a module. For a hosted module it outlasts the location: while the module moves,
 * its clients are paused here, and the next location then adopts them.
 */
final class LocationLink implements ModuleLink {
    /** How much one client, and all of this node's together, may have sent that the module has not yet taken. */
    static final int CLIENT_WINDOW = 64 * 1024;

    private static final int WINDOW = 4 * 1024 * 1024;

    private static final class Sender {
        final ClientInfo client;
        String room = "";
        int uncreditedBytes;

        Sender(ClientInfo client) {
            this.client = client;
        }
    }

    /** The clients that the module has been told of. */
    private final Map<Integer, Sender> known = new LinkedHashMap<>();

    /** Joins, messages and leaves that came while no location took them, in order. The messages are copies. */
    private final Queue<Runnable> postponed = new ArrayDeque<>();

    private final RemoteRoute remoteRoute;
    private final NodeChannels channels;
    private ModuleLocation location;
    private @Nullable ModuleLocation wanted;
    private @Nullable NodeChannel channel;
    private @Nullable ModuleSession session;
    private @Nullable Consumer<List<RoomStatus>> awaitsRooms;

    /** Until a location has said, new clients wait for its answer, which comes at once if it has no rooms. */
    private boolean hasRooms = true;

    private long uncreditedBytes;
    private long postponedBytes;
    private boolean attached;
    private boolean sending;
    private boolean done;
    private boolean held;
    private boolean closed;

    LocationLink(RemoteRoute remoteRoute, NodeChannels channels, ModuleLocation location) {
        this.remoteRoute = remoteRoute;
        this.channels = channels;
        this.location = location;
        this.wanted = location;
    }

    /** Sets the location that the directory now names, or {@code null} if it names none. */
    void want(@Nullable ModuleLocation next) {
        wanted = next;
        advance();
    }

    /** Takes whichever step has become possible. */
    void advance() {
        if (closed) {
            return;
        }
        done |= channel != null && !channel.isOpen();
        sending &= !done;
        // An old location's last messages must come before the next one's first, and before the end.
        boolean leavesLocation = !location.equals(wanted) && (done || !attached);
        if ((leavesLocation && wanted == null) || (done && !remoteRoute.passesOn())) {
            session().close(DisconnectReason.MODULE_ENDED);
            return;
        }
        if (leavesLocation) {
            location = requireNonNull(wanted);
            channel = null;
            attached = false;
            done = false;
        }
        if (!attached && !done) {
            channel = channels.to(location.node()).orElse(null);
            tell(
                    RelayOperation.ATTACH,
                    out -> out.add(remoteRoute.isInterested())
                            .add(held)
                            .add(known.values(), (sender, to) -> RemoteClient.write(sender.client, sender.room, to)));
        }
    }

    void hear(RelayOperation op, ByteBuffer in) {
        ModuleSession router = session();
        switch (op) {
            case SEND -> {
                int id = in.getInt();
                int length = BinaryFields.count(in);
                router.send(id, in.array(), in.position(), length);
            }
            case BROADCAST -> {
                int exceptId = in.getInt();
                int length = BinaryFields.count(in);
                router.broadcast(exceptId, in.array(), in.position(), length);
            }
            case SEND_LIST -> {
                int[] ids = IntStream.range(0, BinaryFields.count(in))
                        .map(index -> in.getInt())
                        .toArray();
                int length = BinaryFields.count(in);
                router.send(ids, ids.length, in.array(), in.position(), length);
            }
            case CREDIT -> credit(in.getInt(), in.getInt());
            case ADMIT -> router.admit(in.getInt());
            case FAILURE -> router.reportFailure(in.getInt(), BinaryFields.text(in));
            case KICK -> router.kick(in.getInt());
            case HAS_ROOMS -> hasRooms = BinaryFields.flag(in);
            case PLACE -> place(in.getInt(), BinaryFields.text(in));
            case REFUSE -> router.refuse(in.getInt(), BinaryFields.text(in));
            case ROOMS -> answerRooms(BinaryFields.list(in, RoomStatusFormat::read));
            case READY -> beginSending();
            case PAUSE -> {
                sending = false;
                tell(RelayOperation.PAUSED, out -> {});
            }
            default -> {
                done = true;
                advance();
            }
        }
    }

    private void place(int id, String room) {
        Optional.ofNullable(known.get(id)).ifPresent(sender -> sender.room = room);
        session().place(id, room);
    }

    private void answerRooms(List<RoomStatus> rooms) {
        Consumer<List<RoomStatus>> asker = awaitsRooms;
        awaitsRooms = null;
        if (asker != null) {
            asker.accept(rooms);
        }
    }

    @Override
    public boolean placesClients() {
        return hasRooms;
    }

    @Override
    public void listRooms(Consumer<List<RoomStatus>> answer) {
        awaitsRooms = answer;
        if (sending) {
            tell(RelayOperation.LIST_ROOMS, out -> {});
        }
    }

    private void beginSending() {
        attached = true;
        sending = true;
        uncreditedBytes = 0;
        postponedBytes = 0;
        known.values().forEach(sender -> sender.uncreditedBytes = 0);
        while (!postponed.isEmpty()) {
            postponed.remove().run();
        }
        Optional.ofNullable(awaitsRooms).ifPresent(this::listRooms);
        session().ready();
    }

    private void credit(int id, int bytes) {
        Sender sender = known.get(id);
        if (id == ModuleSession.NOBODY) {
            uncreditedBytes -= bytes;
        } else if (sender != null) {
            sender.uncreditedBytes -= bytes;
        }
        session().ready();
    }

    void tell(RelayOperation op, Consumer<BinaryFields> arguments) {
        if (channel != null) {
            arguments.accept(channel.say(op, location.id()));
        }
    }

    private void inTurn(int size, Runnable step) {
        if (sending) {
            step.run();
        } else {
            postponed.add(step);
            postponedBytes += size + 4 * RemoteClient.MESSAGE_OVERHEAD;
        }
    }

    @Override
    public void join(ClientInfo client) {
        Sender sender = new Sender(client);
        client.attach(sender);
        remoteRoute.clientJoined();
        inTurn(0, () -> {
            known.put(client.id(), sender);
            tell(RelayOperation.JOIN, out -> RemoteClient.write(client, "", out));
        });
    }

    @Override
    public boolean hasRoomFor(ClientInfo client) {
        return sending && uncreditedBytes < WINDOW && senderOf(client).uncreditedBytes < CLIENT_WINDOW;
    }

    @Override
    public void deliver(ClientInfo from, byte[] bytes, int offset, int length) {
        if (!sending) {
            byte[] copy = Arrays.copyOfRange(bytes, offset, offset + length);
            inTurn(length, () -> deliver(from, copy, 0, length));
            return;
        }
        senderOf(from).uncreditedBytes += length + RemoteClient.MESSAGE_OVERHEAD;
        uncreditedBytes += length + RemoteClient.MESSAGE_OVERHEAD;
        requireNonNull(channel)
                .say(RelayOperation.MESSAGE, location.id())
                .add(from.id())
                .add(bytes, offset, length);
    }

    @Override
    public void leave(ClientInfo client) {
        inTurn(0, () -> {
            known.remove(client.id());
            tell(RelayOperation.LEAVE, out -> out.add(client.id()));
        });
    }

    @Override
    public void setAway(ClientInfo client, boolean away) {
        inTurn(0, () -> tell(RelayOperation.AWAY, out -> out.add(client.id()).add(away)));
    }

    @Override
    public void setPaused(boolean paused) {
        held = paused;
        tell(RelayOperation.HOLD, out -> out.add(paused));
    }

    @Override
    public void closed(DisconnectReason reason) {
        closed = true;
        sending = false;
        known.clear();
        postponed.clear();
        tell(RelayOperation.DETACH, out -> {});
    }

    @Override
    public void accepted(ModuleSession accepted) {
        session = accepted;
    }

    @Override
    public void refused(Refusal refusal) {
        throw new IllegalStateException("a location link is added to its route directly, so it cannot be refused");
    }

    @Override
    public boolean overloaded() {
        return queuedBytes() > 2L * WINDOW;
    }

    @Override
    public long queuedBytes() {
        // Credit comes in steps, so what is below one step has probably been taken.
        return postponedBytes + (uncreditedBytes < CLIENT_WINDOW / 2 ? 0 : uncreditedBytes);
    }

    @Override
    public Optional<Boolean> hasUnhandled(ClientInfo client) {
        return Optional.empty();
    }

    @Override
    public boolean usesEnvelopes() {
        return remoteRoute.kind() == ListedModule.Kind.ALIEN;
    }

    @Override
    public boolean isPreferred() {
        return remoteRoute.kind() == ListedModule.Kind.STATELESS
                && location.node().equals(channels.self());
    }

    ModuleLocation location() {
        return location;
    }

    boolean isClosed() {
        return closed;
    }

    boolean hasClients() {
        return !known.isEmpty() || !postponed.isEmpty();
    }

    ModuleSession session() {
        return requireNonNull(session);
    }

    private static Sender senderOf(ClientInfo client) {
        return (Sender) requireNonNull(client.attachment());
    }
}
