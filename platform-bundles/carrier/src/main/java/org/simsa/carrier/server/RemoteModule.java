package org.simsa.carrier.server;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.simsa.carrier.BinaryFields;
import org.simsa.carrier.RelayOperation;
import org.simsa.carrier.link.CarriedLink;
import org.simsa.carrier.link.RemoteClient;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.Names;
import org.simsa.spi.Printable;
import org.simsa.spi.routing.Admission;
import org.simsa.spi.routing.ClientInfo;
import org.simsa.spi.routing.ModuleSession;
import org.simsa.spi.routing.Refusal;
import org.simsa.spi.routing.RoomStatus;

/**
 * The router's way to one module of a {@link RemoteHost}. A student's pushed module outlasts its host: it is then asleep,
 * and its clients wait here for the next host that registers its name.
 */
final class RemoteModule extends CarriedLink {
    private static final int LONGEST_REASON = 1000;

    private enum Stage {
        ASKING,
        LISTED,
        /** It runs, and another module has its name and its clients. */
        STANDING_BY,
        ENDED
    }

    private final RemoteHosts server;
    private final HostRights rights;
    private final String name;
    private final Runnable onRoom = () -> session().ready();
    private @Nullable RemoteHost host;
    private long target;
    private String type;
    private int mid;
    private Stage stage = Stage.ASKING;
    private Consumer<Boolean> afterAnswer = accepted -> {};

    /** It is asleep until it is given a host. */
    RemoteModule(RemoteHosts server, HostRights rights, String name, String type) {
        this.server = server;
        this.rights = rights;
        this.name = name;
        this.type = type;
    }

    void attach(RemoteHost next, long number, String nextType, Admission admission) {
        host = next;
        target = number;
        type = nextType;
        setAdmission(admission);
        if (isListed()) {
            begin();
        } else if (standsBy()) {
            say(RelayOperation.ACCEPTED).add(mid).add(name);
        }
    }

    void sleep() {
        leaveHost();
        // A new client then waits for its CONACK, so that it can still be refused.
        setAdmission(admission() == Admission.AT_ONCE ? Admission.BY_MODULE : admission());
    }

    void refuseClients(String reason) {
        List<Integer> waiting = presentClients();
        forgetClients();
        waiting.forEach(id -> session().refuse(id, Refusal.because(reason)));
    }

    void retype(String nextType) {
        if (!nextType.equals(type)) {
            type = nextType;
            listType();
        }
    }

    void hear(RelayOperation op, ByteBuffer in) {
        if (op == RelayOperation.DONE) {
            end(DisconnectReason.MODULE_ENDED);
        } else if (op == RelayOperation.UPDATE) {
            type = BinaryFields.text(in);
            setAdmission(BinaryFields.constant(Admission.class, in));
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
            server.router().directory().retypeModule(session().mid(), type);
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
        mid = accepted.mid();
        if (!isAsleep()) {
            begin();
        }
        afterAnswer.accept(true);
    }

    private void begin() {
        say(RelayOperation.ACCEPTED).add(mid).add(name);
        listType();
        beginSending();
    }

    @Override
    public void refused(Refusal refusal) {
        if (standsBy() || isAsleep()) {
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
    void standBy(int listedMid) {
        mid = listedMid;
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
            server.unlist(this, reason);
        }
    }

    /** The router has ended the module, and so also the one that stands by for this one. */
    @Override
    public void closed(DisconnectReason reason) {
        if (isListed()) {
            server.counterpartOf(this).filter(RemoteModule::standsBy).ifPresent(pushed -> pushed.tellClosed(reason));
            tellClosed(reason);
        }
    }

    private void tellClosed(DisconnectReason reason) {
        boolean wasAsleep = isAsleep() && stage != Stage.ENDED;
        say(RelayOperation.CLOSED).add(reason.name());
        forget();
        if (wasAsleep) {
            rights.unlisted(name, reason == DisconnectReason.ADMINISTRATOR);
        }
    }

    private void forget() {
        stage = Stage.ENDED;
        leaveHost();
        server.forget(this);
    }

    private void leaveHost() {
        forgetClients();
        if (host != null) {
            host.forget(target, onRoom);
            host = null;
        }
    }

    @Override
    public void join(ClientInfo client) {
        super.join(client);
        rights.clientsChanged(isAsleep());
    }

    @Override
    public void leave(ClientInfo client) {
        super.leave(client);
        if (!isAsleep()) {
            rights.clientsChanged(false);
        }
    }

    /** None of its rooms has a connected client, so a look at the list wakes nobody. */
    @Override
    public void listRooms(Consumer<List<RoomStatus>> answer) {
        if (isAsleep()) {
            answer.accept(List.of());
        } else {
            super.listRooms(answer);
        }
    }

    @Override
    public BinaryFields say(RelayOperation op) {
        return host == null ? new BinaryFields() : host.say(op, target);
    }

    /** The host could give credit for what it has not read. */
    @Override
    public boolean hasRoomFor(ClientInfo client) {
        return host != null && super.hasRoomFor(client) && host.carrier().hasRoom(onRoom);
    }

    @Override
    public boolean overloaded() {
        return super.overloaded() || (host != null && host.isFarBehind());
    }

    @Override
    protected boolean mayPass(byte[] bytes, int offset, int length) {
        return host != null && host.mayPass(bytes, offset, length);
    }

    @Override
    protected String checkedName(String given) {
        Names.problemWithName(given).filter(problem -> !given.isEmpty()).ifPresent(problem -> {
            throw new IllegalArgumentException("a room's name or a seat's " + problem);
        });
        return given;
    }

    @Override
    protected String checkedReason(String reason) {
        return Printable.of(reason.substring(0, Math.min(reason.length(), LONGEST_REASON)));
    }

    /** Where a client is, is not for a student to know. */
    @Override
    protected void writeClient(ClientInfo client, BinaryFields out) {
        RemoteClient.write(client, "", out);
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

    @Override
    public boolean isPushed() {
        return rights.isPushed();
    }

    @Override
    public boolean isAsleep() {
        return host == null;
    }

    List<Integer> clients() {
        return presentClients();
    }

    boolean isListed() {
        return stage == Stage.LISTED;
    }

    boolean standsBy() {
        return stage == Stage.STANDING_BY;
    }

    HostRights rights() {
        return rights;
    }

    String name() {
        return name;
    }

    String type() {
        return type;
    }
}
