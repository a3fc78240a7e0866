package org.simsa.client;

import java.io.IOException;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.HexFormat;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Keeps a client in its room: when a session is gone, it takes the seat again with a new one. */
final class RoomLink {
    static final String QUIT = "quit";
    static final String SEAT_GONE = "seat_gone";

    /** Somebody wanted these ends. Without a reason, joining again might take the seat from a newer connection. */
    private static final Set<String> FINAL_REASONS = Set.of("replaced", "kicked", "administrator", "disconnected", "");

    private static final int FIRST_WAIT_MILLIS = 100;
    private static final int LONGEST_WAIT_MILLIS = 2000;
    private static final int LEAVING_SECONDS = 3;

    /** Called on the reading thread. */
    interface Listener {
        void received(Frame frame, AwaitedReplies replies);

        void away(boolean isAway);

        void joiningAgain();

        void gaveUp(String sentence);
    }

    /** One session, and the requests that share its fate. */
    record Stay(ResumingConnection wire, AwaitedReplies replies) {}

    private final CountDownLatch left = new CountDownLatch(1);
    private final CountDownLatch sessionsOver = new CountDownLatch(1);
    private final Endpoint server;
    private final String module;
    private final RoomTicket ticket;
    private final String secret;
    private final Listener listener;
    private volatile Frame conack;
    private volatile @Nullable Stay stay;
    private boolean away;

    /** Joins, and blocks until the server has answered. */
    RoomLink(Endpoint server, String module, RoomTicket wanted, Listener listener) throws IOException {
        this.server = server;
        this.module = module;
        this.listener = listener;
        // An empty ROOM asks the server to say which room it chose.
        ticket = wanted.room == null ? wanted.room("") : wanted;
        secret = Objects.requireNonNullElseGet(wanted.player, RoomLink::randomSecret);
        ResumingConnection first = joinFirst();
        conack = first.conack();
        stay = new Stay(first, new AwaitedReplies());
    }

    private static String randomSecret() {
        byte[] random = new byte[16];
        new SecureRandom().nextBytes(random);
        return HexFormat.of().formatHex(random);
    }

    private ResumingConnection joinFirst() throws IOException {
        try {
            return connect(ticket.player(secret).tags());
        } catch (ConnectRefused refused) {
            // Release 1.1.0 knows no players, and a secret that nobody asked for is no reason to fail.
            if (ticket.player == null && String.valueOf(refused.getMessage()).contains("found '&lt;PLAYER&gt;")) {
                return connect(ticket.tags());
            }
            throw refused;
        }
    }

    /** A module's MID may have changed since the last time. */
    private ResumingConnection connect(String tags) throws IOException {
        return server.connectToRoom(ticket.name, "<MID>" + server.midOf(module) + "</MID>" + tags);
    }

    String secret() {
        return secret;
    }

    String room() {
        return conack.field("ROOM");
    }

    Optional<RoomClient.Member> me() {
        Frame accepted = conack;
        if (ticket.watches) {
            return Optional.empty();
        }
        return Optional.of(
                accepted.field("SEAT").isEmpty()
                        ? new RoomClient.Member(accepted.number("ID"), ticket.name.strip())
                        : new RoomClient.Member(accepted.number("SEAT"), accepted.field("NAME")));
    }

    /** Empty while there is no session. */
    Optional<Stay> stay() {
        return Optional.ofNullable(hasLeft() ? null : stay);
    }

    /** Reads one session after another, and returns why the last one ended. */
    String run() {
        try {
            while (true) {
                String reason = read(Objects.requireNonNull(stay));
                boolean mayReturn = ticket.watches || !conack.field("SEAT").isEmpty();
                if (hasLeft()) {
                    return QUIT;
                } else if (!mayReturn || FINAL_REASONS.contains(reason)) {
                    return reason.isEmpty() ? "closed" : reason;
                }
                listener.joiningAgain();
                setAway(true);
                Optional<String> end = rejoin();
                if (end.isPresent()) {
                    return end.get();
                }
                setAway(false);
            }
        } finally {
            sessionsOver.countDown();
        }
    }

    private String read(Stay current) {
        try (ResumingConnection wire = current.wire()) {
            wire.onAway(this::setAway);
            for (Optional<Frame> frame = wire.read(); frame.isPresent(); frame = wire.read()) {
                listener.received(frame.get(), current.replies());
            }
            return wire.endReason();
        } finally {
            stay = null;
            current.replies().abandon();
        }
    }

    private void setAway(boolean isAway) {
        if (away != isAway) {
            away = isAway;
            listener.away(isAway);
        }
    }

    /** Empty once there is a new session, and otherwise the reason for the end. */
    private Optional<String> rejoin() {
        String seat = ticket.watches ? "" : "<SEAT>" + conack.field("SEAT") + "</SEAT>";
        String tags = ticket.room(room()).player(secret).tags() + seat;
        String problem = "there was no time to try";
        long began = System.nanoTime();
        for (int wait = FIRST_WAIT_MILLIS; ; wait = Math.min(2 * wait, LONGEST_WAIT_MILLIS)) {
            // At random, so that a whole class does not return at the same instant.
            if (awaitQuietly(left, ThreadLocalRandom.current().nextInt(wait / 2, wait))) {
                return Optional.of(QUIT);
            }
            if (Duration.ofNanos(System.nanoTime() - began).compareTo(ticket.rejoinTime) > 0) {
                listener.gaveUp("could not join again within " + ticket.rejoinTime.toSeconds() + " s: " + problem);
                return Optional.of(ResumingConnection.EXPIRED);
            }
            try {
                adopt(connect(tags));
                return Optional.empty();
            } catch (IOException failed) {
                problem = String.valueOf(failed.getMessage());
                if (failed instanceof ConnectRefused refused && refused.seatIsGone()) {
                    listener.gaveUp("could not join again: " + problem);
                    return Optional.of(SEAT_GONE);
                }
            }
        }
    }

    private void adopt(ResumingConnection next) {
        conack = next.conack();
        stay = new Stay(next, new AwaitedReplies());
        // It is looked at after the session is in place, so either this or leave() gives the seat up.
        if (hasLeft()) {
            quit(next);
        }
    }

    /** Gives the seat up, and stops any further try. */
    void leave() {
        left.countDown();
        Stay current = stay;
        if (current != null) {
            quit(current.wire());
        }
    }

    private static void quit(ResumingConnection wire) {
        // First, since the write may block, and a broken link would be waited for.
        CompletableFuture.delayedExecutor(LEAVING_SECONDS, TimeUnit.SECONDS, Runnable::run)
                .execute(wire::close);
        wire.quit();
    }

    /** Waits, for a few seconds at most, until the server has taken the leave. False if it has not. */
    boolean awaitEnd() {
        return awaitQuietly(sessionsOver, TimeUnit.SECONDS.toMillis(LEAVING_SECONDS));
    }

    private boolean hasLeft() {
        return left.getCount() == 0;
    }

    private static boolean awaitQuietly(CountDownLatch latch, long millis) {
        try {
            return latch.await(millis, TimeUnit.MILLISECONDS);
        } catch (InterruptedException stopped) {
            Thread.currentThread().interrupt();
            return true;
        }
    }
}
