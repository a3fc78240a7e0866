package org.simsa.cluster.relay;

import static java.util.Objects.requireNonNull;

import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;
import org.simsa.carrier.BinaryFields;
import org.simsa.carrier.RelayOperation;
import org.simsa.carrier.link.CarriedLink;
import org.simsa.cluster.directory.ListedModule;
import org.simsa.cluster.directory.ModuleLocation;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.routing.Admission;
import org.simsa.spi.routing.ClientInfo;
import org.simsa.spi.routing.Refusal;

/**
 * This node's link to one location of a module. For a hosted module it outlasts the location: while the module moves,
 * its clients are paused here, and the next location then adopts them.
 */
final class LocationLink extends CarriedLink {
    private final RemoteRoute remoteRoute;
    private final NodeChannels channels;
    private ModuleLocation location;
    private @Nullable ModuleLocation wanted;
    private @Nullable NodeChannel channel;
    private boolean attached;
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
        if (done) {
            stopSending();
        }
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
            writeClients(
                    say(RelayOperation.ATTACH).add(remoteRoute.isInterested()).add(held));
        }
    }

    void hear(RelayOperation op, ByteBuffer in) {
        if (hearTraffic(op, in)) {
            return;
        }
        switch (op) {
            case ADMISSION -> setAdmission(BinaryFields.constant(Admission.class, in));
            case READY -> {
                attached = true;
                beginSending();
            }
            case PAUSE -> {
                stopSending();
                say(RelayOperation.PAUSED);
            }
            default -> {
                done = true;
                advance();
            }
        }
    }

    @Override
    public BinaryFields say(RelayOperation op) {
        return channel == null ? new BinaryFields() : channel.say(op, location.id());
    }

    @Override
    public void join(ClientInfo client) {
        remoteRoute.clientJoined();
        super.join(client);
    }

    @Override
    public void setPaused(boolean paused) {
        held = paused;
        super.setPaused(paused);
    }

    @Override
    public void closed(DisconnectReason reason) {
        closed = true;
        forgetClients();
        say(RelayOperation.DETACH);
    }

    @Override
    public void refused(Refusal refusal) {
        throw new IllegalStateException("a location link is added to its route directly, so it cannot be refused");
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
}
