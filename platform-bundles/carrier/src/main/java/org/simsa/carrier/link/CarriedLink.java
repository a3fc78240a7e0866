package org.simsa.carrier.link;

import static java.util.Objects.requireNonNull;

import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.simsa.carrier.BinaryFields;
import org.simsa.carrier.RelayOperation;
import org.simsa.spi.routing.Admission;
import org.simsa.spi.routing.ClientInfo;
import org.simsa.spi.routing.ModuleLink;
import org.simsa.spi.routing.ModuleSession;
import org.simsa.spi.routing.Refusal;
import org.simsa.spi.routing.RoomStatus;
import org.simsa.spi.routing.Seating;

/** The router's way to a module in another process. Clients send only as much as the module has given credit for. */
public abstract class CarriedLink implements ModuleLink {
    /** How much one client may have sent that the module has not yet taken. */
    public static final int CLIENT_WINDOW = 64 * 1024;

    /** Roughly what a message costs beyond its bytes, so that empty ones use up credit too. */
    public static final int MESSAGE_OVERHEAD = 32;

    /** As {@link #CLIENT_WINDOW}, for all of this router's clients together. */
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

    /** The clients that have joined and not left, whether or not the module has been told yet. */
    private final Set<Integer> present = new HashSet<>();

    /** Joins, messages and leaves that came while it was not sending, in order. The messages are copies. */
    private final Queue<Runnable> postponed = new ArrayDeque<>();

    private @Nullable ModuleSession session;
    private @Nullable Consumer<List<RoomStatus>> awaitsRooms;

    /** Until the module has said, new clients wait for its answer, which comes at once if it has no rooms. */
    private Admission admission = Admission.BY_MODULE;

    private long uncreditedBytes;
    private long postponedBytes;
    private boolean sending;

    /** As {@link OperationChannel#say}. */
    public abstract BinaryFields say(RelayOperation op);

    /** Whether a payload from the module may go to its clients. */
    protected boolean mayPass(byte[] bytes, int offset, int length) {
        return true;
    }

    /** Returns the name of a room or a seat, as the module gave it, or throws. */
    protected String checkedName(String name) {
        return name;
    }

    /** Returns what a client is told of a reason that the module gave. */
    protected String checkedReason(String reason) {
        return reason;
    }

    protected void writeClient(ClientInfo client, BinaryFields out) {
        RemoteClient.write(client, client.address(), out);
    }

    /** Acts on an operation from the module. False if it is not about the module's traffic. */
    protected final boolean hearTraffic(RelayOperation op, ByteBuffer in) {
        ModuleSession router = session();
        switch (op) {
            case SEND, BROADCAST -> pass(op == RelayOperation.BROADCAST, in);
            case SEND_LIST -> {
                int[] ids = new int[Objects.checkIndex(in.getInt(), in.remaining() / Integer.BYTES)];
                Arrays.setAll(ids, index -> in.getInt());
                int length = BinaryFields.count(in);
                if (mayPass(in.array(), in.position(), length)) {
                    router.send(ids, ids.length, in.array(), in.position(), length);
                }
            }
            case CREDIT -> credit(in.getInt(), in.getInt());
            case ADMIT -> router.admit(in.getInt());
            case FAILURE -> router.reportFailure(in.getInt(), checkedReason(BinaryFields.text(in)));
            case KICK -> kick(in.getInt(), BinaryFields.laterFlag(in));
            case PLACE -> place(in.getInt(), checkedName(BinaryFields.text(in)), in);
            case REFUSE -> refuse(in.getInt(), checkedReason(BinaryFields.text(in)), BinaryFields.laterFlag(in));
            case ROOMS -> answerRooms(in);
            default -> {
                return false;
            }
        }
        return true;
    }

    private void pass(boolean toAll, ByteBuffer in) {
        int id = in.getInt();
        int length = BinaryFields.count(in);
        if (!mayPass(in.array(), in.position(), length)) {
            return;
        }
        if (toAll) {
            session().broadcast(id, in.array(), in.position(), length);
        } else {
            session().send(id, in.array(), in.position(), length);
        }
    }

    private void kick(int id, boolean replaced) {
        if (replaced) {
            session().replace(id);
        } else {
            session().kick(id);
        }
    }

    private void refuse(int id, String reason, boolean forName) {
        session().refuse(id, new Refusal(forName, false, reason));
    }

    private void place(int id, String room, ByteBuffer in) {
        Optional.ofNullable(known.get(id)).ifPresent(sender -> sender.room = room);
        session()
                .place(
                        id,
                        in.hasRemaining()
                                ? new Seating(room, in.getInt(), checkedName(BinaryFields.text(in)))
                                : Seating.in(room));
    }

    private void answerRooms(ByteBuffer in) {
        Consumer<List<RoomStatus>> asker = awaitsRooms;
        awaitsRooms = null;
        if (asker != null) {
            List<RoomStatus> rooms = BinaryFields.list(in, RoomStatusFormat::read);
            rooms.forEach(room -> checkedName(room.name()));
            asker.accept(rooms);
        }
    }

    private void credit(int id, int bytes) {
        Sender sender = known.get(id);
        if (id == ModuleSession.NOBODY) {
            uncreditedBytes = Math.max(0, uncreditedBytes - bytes);
        } else if (sender != null) {
            sender.uncreditedBytes = Math.max(0, sender.uncreditedBytes - bytes);
        }
        session().ready();
    }

    /** The module takes its clients' messages from now on, with full credit. */
    protected final void beginSending() {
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

    protected final void stopSending() {
        sending = false;
    }

    /** Returns the ids of the clients that the module had been told of. */
    protected final List<Integer> forgetClients() {
        List<Integer> ids = List.copyOf(known.keySet());
        sending = false;
        known.clear();
        present.clear();
        postponedBytes = 0;
        postponed.clear();
        return ids;
    }

    /** Writes the clients that the module has been told of, each with its room. */
    protected final void writeClients(BinaryFields out) {
        RemoteClient.writeAll(
                known.values().stream().map(sender -> sender.client).toList(),
                client -> requireNonNull(known.get(client.id())).room,
                out);
    }

    public final boolean hasClients() {
        return !known.isEmpty() || !postponed.isEmpty();
    }

    protected final List<Integer> presentClients() {
        return List.copyOf(present);
    }

    protected final void setAdmission(Admission now) {
        admission = now;
    }

    @Override
    public final Admission admission() {
        return admission;
    }

    @Override
    public void listRooms(Consumer<List<RoomStatus>> answer) {
        awaitsRooms = answer;
        if (sending) {
            say(RelayOperation.LIST_ROOMS);
        }
    }

    private void inTurn(int size, Runnable step) {
        if (sending) {
            step.run();
        } else {
            postponed.add(step);
            postponedBytes += size + 4 * MESSAGE_OVERHEAD;
        }
    }

    @Override
    public void join(ClientInfo client) {
        Sender sender = new Sender(client);
        client.attach(sender);
        present.add(client.id());
        inTurn(client.request().heldBytes(), () -> {
            known.put(client.id(), sender);
            writeClient(client, say(RelayOperation.JOIN));
        });
    }

    @Override
    public boolean hasRoomFor(ClientInfo client) {
        return sending && uncreditedBytes < WINDOW && senderOf(client).uncreditedBytes < CLIENT_WINDOW;
    }

    @Override
    public final void deliver(ClientInfo from, byte[] bytes, int offset, int length) {
        if (!sending) {
            byte[] copy = Arrays.copyOfRange(bytes, offset, offset + length);
            if (present.contains(from.id())) {
                inTurn(length, () -> deliver(from, copy, 0, length));
            }
            return;
        }
        senderOf(from).uncreditedBytes += length + MESSAGE_OVERHEAD;
        uncreditedBytes += length + MESSAGE_OVERHEAD;
        say(RelayOperation.MESSAGE).add(from.id()).add(bytes, offset, length);
    }

    @Override
    public void leave(ClientInfo client) {
        if (!present.remove(client.id())) {
            return;
        }
        inTurn(0, () -> {
            known.remove(client.id());
            say(RelayOperation.LEAVE).add(client.id()).add(client.givesUpSeat());
        });
    }

    @Override
    public final void setAway(ClientInfo client, boolean away) {
        inTurn(0, () -> say(RelayOperation.AWAY).add(client.id()).add(away));
    }

    @Override
    public void setPaused(boolean paused) {
        say(RelayOperation.HOLD).add(paused);
    }

    @Override
    public void accepted(ModuleSession accepted) {
        session = accepted;
    }

    @Override
    public boolean overloaded() {
        return queuedBytes() > 2L * WINDOW;
    }

    @Override
    public final long queuedBytes() {
        // Credit comes in steps, so what is below one step has probably been taken.
        return postponedBytes + (uncreditedBytes < CLIENT_WINDOW / 2 ? 0 : uncreditedBytes);
    }

    @Override
    public final Optional<Boolean> hasUnhandled(ClientInfo client) {
        return Optional.empty();
    }

    public final ModuleSession session() {
        return requireNonNull(session);
    }

    private static Sender senderOf(ClientInfo client) {
        return (Sender) requireNonNull(client.attachment());
    }
}
