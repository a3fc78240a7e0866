package org.simsa.carrier.link;

import static java.util.Objects.requireNonNull;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.simsa.carrier.BinaryFields;
import org.simsa.carrier.RelayOperation;
import org.simsa.spi.routing.ModuleLink;
import org.simsa.spi.routing.ModuleSession;
import org.simsa.spi.routing.Refusal;
import org.simsa.spi.routing.Seating;

/** Acts as the router for a module's link, and sends the module's output to the peers that have its clients. */
public abstract class CarriedSession implements ModuleSession {
    private @Nullable HostInput input;
    private boolean linkPaused;

    protected abstract Collection<? extends LinkPeer> peers();

    /** Asked before each message from the module, which is dropped if not. */
    protected boolean mayAct() {
        return true;
    }

    /** False once the link may be another session's. */
    protected boolean maySetPause() {
        return true;
    }

    /** Accepts the link. */
    protected final HostInput begin(ModuleLink link) {
        HostInput begun = new HostInput(link);
        input = begun;
        link.accepted(this);
        return begun;
    }

    protected final boolean hasBegun() {
        return input != null;
    }

    protected final HostInput input() {
        return requireNonNull(input);
    }

    /** Acts on an operation from a link, and ignores one that is not about the module's traffic. */
    protected final void hearTraffic(LinkPeer from, RelayOperation op, ByteBuffer in) {
        switch (op) {
            case MESSAGE -> {
                int id = in.getInt();
                int length = BinaryFields.count(in);
                input().message(from, id, in.array(), in.position(), length);
            }
            case JOIN -> input().join(RemoteClient.read(from, in));
            case LEAVE -> input().leave(in.getInt(), BinaryFields.laterFlag(in));
            case AWAY -> input().setAway(in.getInt(), BinaryFields.flag(in));
            case LIST_ROOMS -> input().listRooms(from);
            case INTEREST -> from.interested = BinaryFields.flag(in);
            case HOLD -> {
                from.holding = BinaryFields.flag(in);
                reconsiderPause();
            }
            default -> {
                // Such as an ATTACH that was repeated before READY arrived.
            }
        }
    }

    /** The module's output waits while any peer asks for that, or its channel is full. */
    protected final void reconsiderPause() {
        boolean pause = peers().stream().anyMatch(peer -> peer.holding || peer.congested);
        if (pause != linkPaused && input != null && maySetPause()) {
            linkPaused = pause;
            input.link().setPaused(pause);
        }
    }

    private BinaryFields say(LinkPeer to, RelayOperation op) {
        if (!mayAct()) {
            return new BinaryFields();
        }
        if (!to.congested && !to.channel.hasRoom(to.onRoom)) {
            to.congested = true;
            reconsiderPause();
        }
        return to.say(op);
    }

    private void sayToAll(RelayOperation op, Consumer<BinaryFields> arguments) {
        for (LinkPeer peer : peers()) {
            if (peer.interested) {
                arguments.accept(say(peer, op));
            }
        }
    }

    /** A client of another worker, or one that has half-closed, is not known here; its own router will know it. */
    private void sayTo(int id, RelayOperation op, Consumer<BinaryFields> arguments) {
        RemoteClient client = input().find(id);
        if (client != null) {
            arguments.accept(say(client.peer, op).add(id));
        } else {
            sayToAll(op, out -> arguments.accept(out.add(id)));
        }
    }

    @Override
    public final void place(int id, Seating seating) {
        Optional.ofNullable(input().find(id)).ifPresent(client -> client.awaitsRoom = false);
        sayTo(
                id,
                RelayOperation.PLACE,
                out -> out.add(seating.room()).add(seating.id()).add(seating.name()));
    }

    @Override
    public final void refuse(int id, Refusal refusal) {
        sayTo(id, RelayOperation.REFUSE, out -> out.add(refusal.reason()).add(refusal.name()));
    }

    @Override
    public final void admit(int id) {
        sayTo(id, RelayOperation.ADMIT, out -> {});
    }

    @Override
    public final void send(int id, byte[] bytes, int offset, int length) {
        sayTo(id, RelayOperation.SEND, out -> out.add(bytes, offset, length));
    }

    @Override
    public final void send(int[] ids, int count, byte[] bytes, int offset, int length) {
        Map<LinkPeer, List<Integer>> byPeer = new HashMap<>();
        for (int i = 0; i < count; i++) {
            RemoteClient client = input().find(ids[i]);
            for (LinkPeer peer : client != null ? List.of(client.peer) : peers()) {
                if (peer.interested) {
                    byPeer.computeIfAbsent(peer, first -> new ArrayList<>()).add(ids[i]);
                }
            }
        }
        byPeer.forEach((peer, own) -> say(peer, RelayOperation.SEND_LIST)
                .add(own, (id, out) -> out.add(id.intValue()))
                .add(bytes, offset, length));
    }

    @Override
    public final void broadcast(int exceptId, byte[] bytes, int offset, int length) {
        sayToAll(RelayOperation.BROADCAST, out -> out.add(exceptId).add(bytes, offset, length));
    }

    @Override
    public final void reportFailure(int id, String reason) {
        sayTo(id, RelayOperation.FAILURE, out -> out.add(reason));
    }

    @Override
    public final void kick(int id) {
        sayTo(id, RelayOperation.KICK, out -> {});
    }

    @Override
    public final void replace(int id) {
        sayTo(id, RelayOperation.KICK, out -> out.add(true));
    }
}
