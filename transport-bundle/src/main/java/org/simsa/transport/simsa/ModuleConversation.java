package org.simsa.transport.simsa;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.Optional;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.routing.Refusal;
import org.simsa.transport.connection.Connection;
import org.simsa.transport.connection.Pause;
import org.simsa.transport.connection.ResumableChannel;
import org.simsa.transport.wire.ControlFrame;
import org.simsa.transport.wire.FrameLimits;
import org.simsa.transport.wire.MalformedFrame;
import org.simsa.transport.wire.Recipients;

/** The alien module protocol, or with {@code HOST} the way for a {@link HostTunnel}. */
public final class ModuleConversation extends SimsaConversation {
    private static final Duration TOKEN_POLL = Duration.ofMillis(100);

    private final ModuleAdmission admission;
    private @Nullable AlienLink link;
    private @Nullable HostTunnel tunnel;

    public ModuleConversation(Connection connection, ModuleAdmission admission) {
        super(connection, false, true);
        this.admission = admission;
    }

    @Override
    void connect(ControlFrame connect) throws MalformedFrame {
        String secret = connect.optional("SECRET").orElse("");
        if (admission.isUndecided(secret)) {
            keeper.peer().setPaused(Pause.ANSWERING, true);
            network().thread().schedule(TOKEN_POLL, () -> connectAgain(connect));
            return;
        }
        if (connect.flag("HOST")) {
            if (admits(secret, false)) {
                keeper.configure(connect, true, this);
                tunnel = new HostTunnel(keeper, admission, secret, this::endPredecessor);
            }
            return;
        }
        String name = admission.listedName(connect.required("NAME"), secret);
        OptionalInt key = connect.key();
        OptionalInt workerOf =
                connect.optional("MID").isPresent() ? OptionalInt.of(connect.id("MID")) : OptionalInt.empty();
        if (key.isEmpty() && connect.optional("MTYPE").isEmpty()) {
            throw new MalformedFrame(
                    "this is the module port, where CONNECT needs MTYPE; clients have a port of their own");
        }
        String type = workerOf.isPresent() ? "" : connect.required("MTYPE");
        AlienLink.Wishes wishes = AlienLink.Wishes.in(connect);
        if (!admits(secret, key.isPresent())) {
            return;
        }
        Optional<Refusal> reserved = admission.refusal(name, secret, directory());
        if (reserved.isPresent()) {
            replies().refusal(reserved.get(), name, "");
            return;
        }
        keeper.configure(connect, true, this);
        link = new AlienLink(keeper, name, wishes, refusal -> {
            if (key.isPresent() && refusal.name()) {
                guessedWrong();
            }
            replies().refusal(refusal, name, connect.optional("MID").orElse(""));
        });
        if (workerOf.isPresent()) {
            router().connectWorker(name, workerOf.getAsInt(), key, link);
        } else {
            if (key.isEmpty()) {
                endPredecessor(name);
            }
            router().connectModule(name, type, key, link);
        }
    }

    /** Just after a start the class is still being read, and a student's module must not be refused for that. */
    private void connectAgain(ControlFrame connect) {
        if (keeper.peer().isEnding()) {
            return;
        }
        try {
            if (admission.isUndecided(connect.optional("SECRET").orElse(""))) {
                network().thread().schedule(TOKEN_POLL, () -> connectAgain(connect));
                return;
            }
            connect(connect);
        } catch (MalformedFrame malformed) {
            refuseFrame(String.valueOf(malformed.getMessage()));
        }
        keeper.peer().setPaused(Pause.ANSWERING, false);
    }

    /** If not, the peer has been told. */
    private boolean admits(String secret, boolean withKey) {
        if ((withKey || admission.isGuess(secret)) && !mayGuess()) {
            return false;
        }
        if (!admission.accepts(secret)) {
            guessedWrong();
            close(DisconnectReason.WRONG_SECRET);
            return false;
        }
        return true;
    }

    private boolean hasModule(String name) {
        return tunnel != null ? tunnel.hasModule(name) : requireNonNull(link).isNamed(name);
    }

    @Override
    FrameLimits frameLimits() {
        return tunnel != null ? HostTunnel.FRAMES : super.frameLimits();
    }

    /** A program that was killed looks like one whose link broke, and must not keep its own next run from starting. */
    private void endPredecessor(String name) {
        for (ResumableChannel.Owner away :
                network().sessions().awayFrom(keeper.peer().address())) {
            if (away instanceof ModuleConversation module && module.hasModule(name)) {
                module.end(DisconnectReason.DISCONNECTED);
            }
        }
    }

    @Override
    public void onPacket(Recipients to, byte[] bytes, int offset, int length) {
        if (link == null) {
            refuseFrame("send CONNECT before _PKT");
        } else if (to.everyone()) {
            link.session().broadcast(to.ids()[0], bytes, offset, length);
        } else if (to.count() == 1) {
            link.session().send(to.ids()[0], bytes, offset, length);
        } else {
            link.session().send(to.ids(), to.count(), bytes, offset, length);
        }
    }

    @Override
    public void onMessage(byte[] bytes, int offset, int length) {
        if (tunnel != null) {
            tunnel.receive(bytes, offset, length);
        } else {
            refuseFrame("a module sends CONNECT, and then each _MSG inside a _PKT with a TO");
        }
    }

    @Override
    void kick(ControlFrame kick) throws MalformedFrame {
        if (link == null || !link.wishes.events()) {
            super.kick(kick);
        } else {
            link.session().kick(kick.id("ID"));
        }
    }

    @Override
    void aboutRooms(ControlFrame frame) throws MalformedFrame {
        if (link == null || link.rooms == null) {
            super.aboutRooms(frame);
        } else {
            link.rooms.hear(frame, link.session());
        }
    }

    /** A web page can make a browser send a request here, so one gets no answer and none of it is read. */
    @Override
    public void onMalformed(String reason, Damage damage) {
        if (damage == Damage.HTTP && !isConnected()) {
            keeper.connection().abort(DisconnectReason.PROTOCOL_ERROR);
        } else {
            super.onMalformed(reason, damage);
        }
    }

    @Override
    boolean isConnected() {
        return link != null || tunnel != null;
    }

    @Override
    public void flushed() {
        super.flushed();
        if (link != null) {
            link.flushed();
        } else if (tunnel != null) {
            tunnel.flushed();
        }
    }

    @Override
    public long heldBytes() {
        return super.heldBytes() + (tunnel == null ? 0 : tunnel.heldBytes());
    }

    @Override
    public void tick(long silentNanos) {
        super.tick(silentNanos);
        if (link != null) {
            link.tick();
        }
    }

    /** The router asks the link when it has a new client to place. */
    @Override
    public void setAway(boolean away) {}

    @Override
    void finishInput() {
        end(DisconnectReason.PEER_CLOSED);
    }

    @Override
    public void end(DisconnectReason reason) {
        if (link != null) {
            link.close(reason);
        } else if (tunnel != null) {
            tunnel.end(reason);
        } else {
            replies().quit(reason);
        }
    }

    @Override
    public String toString() {
        return link != null ? link.toString() : tunnel != null ? "a 'simsa run'" : "a connection";
    }
}
