package org.simsa.carrier.server;

import java.nio.ByteBuffer;
import java.util.function.Consumer;
import org.simsa.carrier.BinaryFields;
import org.simsa.carrier.RelayOperation;
import org.simsa.carrier.link.CarriedLink;
import org.simsa.carrier.link.RemoteClient;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.Names;
import org.simsa.spi.Printable;
import org.simsa.spi.routing.ClientInfo;
import org.simsa.spi.routing.ModuleSession;
import org.simsa.spi.routing.Refusal;

/** The router's way to one module of a {@link RemoteHost}. */
final class RemoteModule extends CarriedLink {
    private static final int LONGEST_REASON = 1000;

    private enum Stage {
        ASKING,
        LISTED,
        /** It runs, and another module has its name and its clients. */
        STANDING_BY,
        ENDED
    }

    private final RemoteHost host;
    private final long target;
    private final String name;
    private final Runnable onRoom = () -> session().ready();
    private String type;
    private Stage stage = Stage.ASKING;
    private Consumer<Boolean> afterAnswer = accepted -> {};

    RemoteModule(RemoteHost host, long target, String name, String type, boolean hasRooms) {
        this.host = host;
        this.target = target;
        this.name = name;
        this.type = type;
        setHasRooms(hasRooms);
    }

    void hear(RelayOperation op, ByteBuffer in) {
        if (op == RelayOperation.DONE) {
            end(DisconnectReason.MODULE_ENDED);
        } else if (op == RelayOperation.UPDATE) {
            type = BinaryFields.text(in);
            setHasRooms(BinaryFields.flag(in));
            Names.problemWithType(type).ifPresent(problem -> {
                throw new IllegalArgumentException("the type " + problem);
            });
            listType();
        } else if (isListed() && !hearTraffic(op, in)) {
            throw new IllegalArgumentException(op + " is not for a module to say");
        }
    }

    private void listType() {
        if (isListed()) {
            host.server().router().directory().retypeModule(session().mid(), type);
        }
    }

    /** @param next is told whether the router has accepted it */
    void afterAnswer(Consumer<Boolean> next) {
        afterAnswer = next;
    }

    @Override
    public void accepted(ModuleSession accepted) {
        super.accepted(accepted);
        if (stage == Stage.ENDED) {
            afterAnswer.accept(false);
            accepted.close(DisconnectReason.MODULE_ENDED);
            return;
        }
        stage = Stage.LISTED;
        say(RelayOperation.ACCEPTED).add(accepted.mid()).add(name);
        listType();
        beginSending();
        afterAnswer.accept(true);
    }

    @Override
    public void refused(Refusal refusal) {
        if (standsBy()) {
            // Its host registers it anew.
            tellClosed(DisconnectReason.CLUSTER_SPLIT);
        } else {
            say(RelayOperation.REFUSED)
                    .add(refusal.equals(Refusal.NAME_IN_USE) ? "the name " + name + " is in use" : refusal.reason());
            forget();
        }
        afterAnswer.accept(false);
    }

    /** It has started while another module stands in for it. */
    void standBy(int mid) {
        stage = Stage.STANDING_BY;
        say(RelayOperation.ACCEPTED).add(mid).add(name);
    }

    /** Leaves its clients to the module's other worker. To the module, they leave. */
    void stepAside() {
        if (isListed()) {
            stage = Stage.STANDING_BY;
            session().close(DisconnectReason.DISCONNECTED);
            forgetClients().forEach(id -> say(RelayOperation.LEAVE).add(id.intValue()));
            setPaused(false);
        }
    }

    /** Its host has ended it, or has gone. */
    void end(DisconnectReason reason) {
        boolean wasListed = isListed();
        forget();
        if (wasListed) {
            host.server().unlist(this, reason);
        }
    }

    /** The router has ended the module, and so also the one that stands by for this one. */
    @Override
    public void closed(DisconnectReason reason) {
        if (isListed()) {
            host.server()
                    .counterpartOf(this)
                    .filter(RemoteModule::standsBy)
                    .ifPresent(pushed -> pushed.tellClosed(reason));
            tellClosed(reason);
        }
    }

    private void tellClosed(DisconnectReason reason) {
        say(RelayOperation.CLOSED).add(reason.name());
        forget();
    }

    private void forget() {
        stage = Stage.ENDED;
        forgetClients();
        host.forget(target, onRoom);
    }

    @Override
    public BinaryFields say(RelayOperation op) {
        return host.say(op, target);
    }

    /** The host could give credit for what it has not read. */
    @Override
    public boolean hasRoomFor(ClientInfo client) {
        return super.hasRoomFor(client) && host.carrier().hasRoom(onRoom);
    }

    @Override
    public boolean overloaded() {
        return super.overloaded() || host.isFarBehind();
    }

    @Override
    protected boolean mayPass(byte[] bytes, int offset, int length) {
        return host.mayPass(bytes, offset, length);
    }

    @Override
    protected String checkedRoom(String room) {
        Names.problemWithName(room).filter(problem -> !room.isEmpty()).ifPresent(problem -> {
            throw new IllegalArgumentException("a room's name " + problem);
        });
        return room;
    }

    @Override
    protected String checkedReason(String reason) {
        return Printable.of(reason.substring(0, Math.min(reason.length(), LONGEST_REASON)));
    }

    /** Where a client is, is not for a student to know. */
    @Override
    protected void writeClient(ClientInfo client, BinaryFields out) {
        RemoteClient.write(client, "", "", out);
    }

    /** So it gets no client of another protocol's port, to which any bytes could be sent. */
    @Override
    public boolean usesEnvelopes() {
        return true;
    }

    @Override
    public boolean isAway() {
        return rights().isAway();
    }

    boolean isListed() {
        return stage == Stage.LISTED;
    }

    boolean standsBy() {
        return stage == Stage.STANDING_BY;
    }

    HostRights rights() {
        return host.rights();
    }

    String name() {
        return name;
    }

    String type() {
        return type;
    }
}
