package org.simsa.core.routing;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Optional;
import java.util.Queue;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Scheduled;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.admin.ClientStatus;
import org.simsa.spi.routing.Admission;
import org.simsa.spi.routing.ClientLink;
import org.simsa.spi.routing.ClientSession;
import org.simsa.spi.routing.Directory;
import org.simsa.spi.routing.JoinRequest;
import org.simsa.spi.routing.Players;
import org.simsa.spi.routing.Refusal;
import org.simsa.spi.routing.Seating;
import org.simsa.spi.settings.LimitSettings;

/** One client on its way to its module: the sending side of flow control, and how the client leaves. */
final class RoutedClient implements ClientSession {
    /** Roughly what keeping a message costs beyond its bytes, so that empty ones count too. */
    private static final int MESSAGE_OVERHEAD = 32;

    // A client that has half-closed is kept while answers come or are due, judged once a tick.
    private static final Duration LINGER_TICK = Duration.ofSeconds(1);
    private static final int TICKS_FOR_A_SILENT_ALIEN = 5;
    private static final int MOST_TICKS = 60;

    private static final Duration PLACEMENT_TIME = Duration.ofSeconds(20);

    /** A whole class may be woken at once. */
    private static final Duration WAKING_TIME = Duration.ofSeconds(60);

    // These three belong to Broadcasts, and live here to spare it a look-up for each recipient.
    int broadcastCursor;
    boolean skipsABroadcast;
    boolean hearsBroadcasts;

    private final Directory.Claim claim;
    private final ClientLink link;
    private final Route route;
    private final long sinceMillis = System.currentTimeMillis();
    private final boolean waitsForPlacement;
    private final boolean ownsName;
    private final String player;
    private @Nullable Scheduled placementLimit;
    private Seating seating = Seating.NONE;
    private @Nullable Refusal refusal;
    private boolean givesUpSeat;
    private ModuleWorker worker;
    private @Nullable Object attachment;
    private @Nullable Queue<byte[]> waiting;
    private int waitingBytes;
    private @Nullable Scheduled hold;
    private boolean lagging;
    private boolean away;
    private boolean toldAway;
    private long sent;
    private long answers;
    private boolean finished;
    private boolean leftModule;
    private boolean closed;

    RoutedClient(Directory.Claim claim, boolean ownsName, ClientLink link, Route route, ModuleWorker worker) {
        this.ownsName = ownsName;
        this.player =
                link.secret().map(secret -> Players.of(secret, route.name())).orElseGet(Players::unique);
        this.claim = claim;
        this.link = link;
        this.route = route;
        this.worker = worker;
        this.waitsForPlacement = worker.link().admission() != Admission.AT_ONCE;
        if (waitsForPlacement) {
            boolean asleep = worker.link().isAsleep();
            String late = asleep ? "the module has not woken in time" : "the module is too busy to find a room";
            placementLimit =
                    route.thread().schedule(asleep ? WAKING_TIME : PLACEMENT_TIME, () -> refuse(Refusal.because(late)));
        }
    }

    /** Whether it is the module's answer, and not the router, that accepts this client. */
    boolean waitsForPlacement() {
        return waitsForPlacement;
    }

    void place(Seating given) {
        seating = given;
        if (placementLimit != null) {
            placementLimit.cancel();
            placementLimit = null;
            link.accepted(this);
        }
    }

    void refuse(Refusal why) {
        refusal = why;
        if (!awaitsRoom()) {
            link.moduleFailed(why.reason());
        }
        close(DisconnectReason.KICKED);
    }

    @Override
    public Seating seating() {
        return seating;
    }

    @Override
    public String player() {
        return player;
    }

    @Override
    public boolean hasSecret() {
        return link.secret().isPresent();
    }

    @Override
    public boolean ownsName() {
        return ownsName;
    }

    /** A client that moves to another worker has no seat there to insist on. */
    @Override
    public JoinRequest request() {
        JoinRequest asked = link.request();
        return asked.onlyReturns() && !awaitsRoom() ? new JoinRequest(asked.options(), false, 0) : asked;
    }

    @Override
    public boolean givesUpSeat() {
        return givesUpSeat;
    }

    /** A client that moves to another worker asks for the room that it had. */
    @Override
    public Optional<String> wantedRoom() {
        String room = seating.room();
        return room.isEmpty() || room.startsWith("#") ? link.wantedRoom() : Optional.of(room);
    }

    @Override
    public boolean awaitsRoom() {
        return placementLimit != null;
    }

    @Override
    public void send(byte[] bytes, int offset, int length) {
        if (finished) {
            return;
        }
        sent++;
        route.received(this, bytes, offset, length);
        if (waiting == null && worker.link().hasRoomFor(this)) {
            worker.link().deliver(this, bytes, offset, length);
            return;
        }
        if (waiting == null) {
            waiting = new ArrayDeque<>(1);
            worker.awaitRoom(this);
            link.setPaused(true);
        }
        waiting.add(Arrays.copyOfRange(bytes, offset, offset + length));
        waitingBytes += length + MESSAGE_OVERHEAD;
    }

    /** Passes on what waited, as far as there is room, and reads on if that was all. */
    void retry() {
        passWaiting(() -> worker.link().hasRoomFor(this));
        if (waiting != null) {
            worker.awaitRoom(this);
        } else if (finished) {
            leaveModule();
        } else {
            link.setPaused(false);
            tellAbsence();
        }
    }

    private void passWaiting(BooleanSupplier room) {
        while (waiting != null && room.getAsBoolean()) {
            byte[] message = waiting.remove();
            waitingBytes -= message.length + MESSAGE_OVERHEAD;
            waiting = waiting.isEmpty() ? null : waiting;
            worker.link().deliver(this, message, 0, message.length);
        }
    }

    /** Moves the client off a worker that has gone. */
    void moveTo(ModuleWorker next) {
        worker = next;
        attachment = null;
        if (!leftModule) {
            next.join(this);
        }
        toldAway = false;
        if (waiting != null) {
            retry();
        } else {
            tellAbsence();
        }
    }

    @Override
    public void setAway(boolean nowAway) {
        away = nowAway;
        tellAbsence();
    }

    /** An absence waits for room like a message, so that a link that comes and goes cannot fill the module. */
    private void tellAbsence() {
        if (away == toldAway || finished) {
            return;
        }
        if (away && (waiting != null || !worker.link().hasRoomFor(this))) {
            worker.awaitRoom(this);
        } else {
            toldAway = away;
            worker.link().setAway(this, away);
        }
    }

    void answered() {
        answers++;
    }

    @Override
    public void setLagging(boolean nowLagging) {
        if (lagging == nowLagging || closed) {
            return;
        }
        lagging = nowLagging;
        if (lagging) {
            route.hold();
            hold = route.thread().schedule(route.settings().get(LimitSettings.HOLD_TIME), this::endHold);
        } else {
            endHold();
        }
    }

    private void endHold() {
        if (hold != null) {
            hold.cancel();
            hold = null;
            route.unhold();
        }
    }

    @Override
    public void finish() {
        if (finished) {
            return;
        }
        finished = true;
        route.depart(this, DisconnectReason.PEER_CLOSED);
        if (waiting == null) {
            leaveModule();
        }
        linger(1);
    }

    @Override
    public void quit() {
        givesUpSeat = true;
        finish();
    }

    private void linger(int tick) {
        long answersBefore = answers;
        route.thread().schedule(LINGER_TICK, () -> {
            if (closed) {
                return;
            }
            boolean due = waiting != null
                    || worker.link().hasUnhandled(this).orElse(answers < sent && tick < TICKS_FOR_A_SILENT_ALIEN);
            if (tick < MOST_TICKS && (due || answers != answersBefore)) {
                linger(tick + 1);
            } else {
                close(DisconnectReason.PEER_CLOSED);
            }
        });
    }

    @Override
    public void close(DisconnectReason reason) {
        if (closed) {
            return;
        }
        closed = true;
        givesUpSeat |= reason == DisconnectReason.QUIT
                || reason == DisconnectReason.ADMINISTRATOR
                || (reason == DisconnectReason.KICKED && refusal == null);
        endHold();
        if (!finished) {
            finished = true;
            route.depart(this, reason);
        }
        worker.stopAwaitingRoom(this);
        if (waiting != null) {
            // Its last words may overfill the module a little, but not without bound.
            passWaiting(() -> worker.isOpen() && !worker.link().overloaded());
            waiting = null;
            waitingBytes = 0;
        }
        leaveModule();
        route.remove(this);
        if (placementLimit != null) {
            placementLimit.cancel();
            link.refused(refusal == null ? Refusal.because(reason.sentence()) : refusal);
        } else {
            link.closed(reason);
        }
    }

    private void leaveModule() {
        if (!leftModule) {
            leftModule = true;
            worker.leave(this);
        }
    }

    ModuleWorker worker() {
        return worker;
    }

    boolean hasDeparted() {
        return finished;
    }

    ClientStatus status() {
        return new ClientStatus(
                id(),
                name(),
                route.mid(),
                route.name(),
                link.transport(),
                link.address(),
                Instant.ofEpochMilli(sinceMillis),
                sent);
    }

    @Override
    public int id() {
        return claim.id();
    }

    @Override
    public String name() {
        return claim.name();
    }

    @Override
    public int key() {
        return claim.key();
    }

    ClientLink link() {
        return link;
    }

    @Override
    public String address() {
        return link.address();
    }

    @Override
    public String transport() {
        return link.transport();
    }

    @Override
    public boolean usesEnvelopes() {
        return link.usesEnvelopes();
    }

    @Override
    public int waitingBytes() {
        return waitingBytes;
    }

    @Override
    public @Nullable Object attachment() {
        return attachment;
    }

    @Override
    public void attach(Object value) {
        attachment = value;
    }
}
