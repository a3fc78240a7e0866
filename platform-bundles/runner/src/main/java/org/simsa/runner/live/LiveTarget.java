package org.simsa.runner.live;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Message;
import org.simsa.client.Endpoint;
import org.simsa.client.Frame;
import org.simsa.client.FrameConnection;
import org.simsa.core.checkfile.CheckLine;
import org.simsa.core.checkfile.Payload;
import org.simsa.core.checkfile.Verb;
import org.simsa.core.checks.CheckFailure;
import org.simsa.core.checks.CheckPlayer;
import org.simsa.core.checks.CheckState;
import org.simsa.core.checks.CheckTarget;
import org.simsa.spi.guard.Daemons;

/** A module on a server, in any language. Nothing says when it has dealt with a message, so each action is followed by a pause. */
public final class LiveTarget implements CheckTarget {
    private static final Duration MOST_WAITING = Duration.ofHours(1);
    private static final Duration PATIENCE = Duration.ofSeconds(5);

    /** Well above the usual time between two patches. */
    private static final Duration PAUSE = Duration.ofMillis(150);

    private static final Duration QUIET = Duration.ofSeconds(1);
    private static final int MOST_WAITING_FRAMES = 100;
    private static final int MOST_ROOMS_TRIED = 1000;

    /** Filled by a thread for each connection, which waits while it is full. */
    private final BlockingQueue<Runnable> arrivals = new ArrayBlockingQueue<>(MOST_WAITING_FRAMES);

    private final Map<CheckPlayer, Seat> seats = new LinkedHashMap<>();

    private final LiveNames names = new LiveNames();
    private final CheckState checkState;
    private final Endpoint server;
    private final int mid;
    private Duration waiting = Duration.ZERO;
    private volatile boolean over;

    private static final class Seat {
        @Nullable
        FrameConnection wire;

        String room = "";
        String wishes = "";

        /** Of the seat, if that is held. */
        String id = "";
    }

    public LiveTarget(CheckState checkState, Endpoint server, int mid) {
        this.checkState = checkState;
        this.server = server;
        this.mid = mid;
    }

    @Override
    public Optional<String> problemWith(CheckLine line) {
        waiting = line.verb() == Verb.WAIT ? waiting.plus(line.<Duration>value(0)) : waiting;
        if (waiting.compareTo(MOST_WAITING) > 0) {
            return Optional.of("'wait' takes real time with --live, and may take an hour in one check.");
        }
        Verb.Scope scope = line.verb().scope();
        return scope == Verb.Scope.ANY || scope == Verb.Scope.NOT_REPLAY
                ? Optional.empty()
                : Optional.of("'" + line.verb().words()
                        + "' cannot work on a module that is serving. Run this check without --live.");
    }

    @Override
    public void perform(CheckLine line, List<CheckLine> inputs) {
        if (line.verb() == Verb.WAIT) {
            takeArrivals(() -> false, line.value(0));
            return;
        }
        CheckPlayer player = checkState.player(line.player());
        Seat seat = seats.computeIfAbsent(player, first -> new Seat());
        try {
            switch (line.verb()) {
                case JOINS, WATCHES -> join(player, seat, line);
                case RETURNS -> connect(player, seat).ifPresent(player::refuse);
                case LEAVES -> quit(player, seat);
                case DROPS -> drop(player, seat);
                default -> send(seat, line.payload());
            }
        } catch (IOException broken) {
            throw new CheckFailure("The connection to the server failed: " + broken.getMessage() + ".");
        }
        takeArrivals(() -> false, PAUSE);
    }

    /** A player who names no room is not to meet strangers, so it gets the first of the check's own that takes it. */
    private void join(CheckPlayer player, Seat seat, CheckLine line) throws IOException {
        String room = line.value(0);
        String options = line.value(1);
        seat.wishes = (options.isEmpty() ? "" : "<OPTIONS>" + options.replace("<", "\\u003c") + "</OPTIONS>")
                + (line.verb() == Verb.WATCHES ? "<WATCH>1</WATCH>" : "");
        if (room.contains("<") || room.contains(">")) {
            throw new CheckFailure("A room's name must not hold angle brackets.");
        }
        Optional<String> refusal;
        int tried = 0;
        do {
            seat.room = names.onServer(room.isEmpty() ? "room" + ++tried : room.replaceFirst("^#", "room"));
            refusal = connect(player, seat);
        } while (room.isEmpty()
                && tried < MOST_ROOMS_TRIED
                && refusal.filter(reason -> reason.matches("the room .* is (full|locked)"))
                        .isPresent());
        refusal.ifPresent(player::refuse);
    }

    /** Returns the reason if it is refused. */
    private Optional<String> connect(CheckPlayer player, Seat seat) throws IOException {
        FrameConnection wire = server.open();
        Frame answer = wire.connect(connectTags(player, seat));
        if (!answer.tag().equals("CONACK")) {
            return Optional.of(names.fromServer(answer.reason()));
        }
        Optional.ofNullable(seat.wire).ifPresent(FrameConnection::close);
        seat.wire = wire;
        seat.id = answer.field("SEAT");
        player.setConnected(true);
        Thread reader = Daemons.named("check-reader").newThread(() -> read(player, seat, wire));
        reader.start();
        return Optional.empty();
    }

    private String connectTags(CheckPlayer player, Seat seat) {
        return "<NAME>" + names.onServer(player.name()) + "</NAME><MID>" + mid + "</MID><ROOM>" + seat.room
                + "</ROOM><PLAYER>" + names.secretOf(player.name()) + "</PLAYER>" + seat.wishes;
    }

    private void read(CheckPlayer player, Seat seat, FrameConnection wire) {
        try {
            for (Optional<Frame> next = readUnlessClosed(wire); next.isPresent(); next = readUnlessClosed(wire)) {
                Frame frame = next.get();
                pass(() -> {
                    if (frame.tag().equals("_MSG") && wire.equals(seat.wire)) {
                        player.receive(new Payload(names.fromServer(frame.payload())));
                    } else if (frame.tag().equals("ERROR") && wire.equals(seat.wire)) {
                        player.refuse(names.fromServer(frame.reason()));
                    }
                });
            }
            pass(() -> {
                if (wire.equals(seat.wire)) {
                    drop(player, seat);
                }
            });
        } catch (InterruptedException e) {
            wire.close();
        }
    }

    private static Optional<Frame> readUnlessClosed(FrameConnection wire) {
        try {
            return wire.read();
        } catch (IOException closed) {
            return Optional.empty();
        }
    }

    private void send(Seat seat, Message message) throws IOException {
        if (message.holdsEnvelopeTag()) {
            throw new CheckFailure("No client can send this: it holds an envelope tag.");
        }
        FrameConnection wire = requireNonNull(seat.wire);
        wire.writeMessage(names.toServer(message));
        wire.flush();
    }

    private static void drop(CheckPlayer player, Seat seat) {
        Optional.ofNullable(seat.wire).ifPresent(FrameConnection::close);
        seat.wire = null;
        player.setConnected(false);
    }

    private void quit(CheckPlayer player, Seat seat) throws IOException {
        FrameConnection wire = seat.wire;
        if (wire == null) {
            throw new CheckFailure(player.name() + " is not connected, and so cannot leave.");
        }
        seat.id = "";
        wire.write("<COMMAND>QUIT</COMMAND>");
        wire.flush();
        takeArrivals(() -> !player.isConnected(), PATIENCE);
        drop(player, seat);
    }

    private boolean takeArrivals(BooleanSupplier condition, Duration limit) {
        long end = System.nanoTime() + limit.toNanos();
        try {
            for (long left = limit.toNanos(); left > 0 && !condition.getAsBoolean(); left = end - System.nanoTime()) {
                Optional.ofNullable(arrivals.poll(left, TimeUnit.NANOSECONDS)).ifPresent(Runnable::run);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new CheckFailure("The check was interrupted.");
        }
        return condition.getAsBoolean();
    }

    @Override
    public boolean await(BooleanSupplier condition) {
        return takeArrivals(condition, PATIENCE);
    }

    @Override
    public void awaitQuiet() {
        takeArrivals(() -> false, QUIET);
    }

    /** It leaves no seat held, and so no room behind. */
    @Override
    public void close() {
        seats.forEach((player, seat) -> {
            try {
                if (seat.wire == null && !seat.id.isEmpty()) {
                    seat.wishes += "<SEAT>" + seat.id + "</SEAT>";
                    connect(player, seat);
                }
                if (seat.wire != null) {
                    quit(player, seat);
                }
            } catch (IOException | CheckFailure gone) {
                // The end of the hold does the same.
                drop(player, seat);
            }
        });
        over = true;
    }

    private void pass(Runnable arrival) throws InterruptedException {
        while (!over && !arrivals.offer(arrival, 1, TimeUnit.SECONDS)) {
            // The check is busy with something else.
        }
    }
}
