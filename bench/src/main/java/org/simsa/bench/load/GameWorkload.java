package org.simsa.bench.load;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Each player keeps a fixed number of moves in flight, and also hears the changes of its room's state. */
public final class GameWorkload implements Workload {
    /** How one server's game is played. */
    public interface Game {
        LoadConnection join(int player) throws IOException;

        byte[] move();

        /** Whether this is the reply to a move, and not state. It throws for anything else. */
        boolean isReply(byte[] bytes, int start);
    }

    private static final BenchProtocol.Envelope BARE = BenchProtocol.Envelope.of("", "");

    private final LoadGenerator generator = new LoadGenerator(0);
    private final List<LoadConnection> players = new ArrayList<>();
    private final Game game;
    private final byte[] move;
    private final int inFlight;
    private boolean sending;
    private long outstanding;
    private long completed;

    public GameWorkload(Game game, int playerCount, int inFlight) throws IOException {
        this.game = game;
        this.move = game.move();
        this.inFlight = inFlight;
        for (int i = 0; i < playerCount; i++) {
            players.add(generator.watch(game.join(i), this::hear));
        }
    }

    private void hear(LoadConnection player, byte[] bytes, int start) {
        if (!game.isReply(bytes, start)) {
            return;
        }
        completed++;
        if (sending) {
            player.add(BARE, move, 0, move.length);
        } else {
            outstanding--;
        }
    }

    @Override
    public long run(Duration time) throws IOException {
        long before = completed;
        long end = System.nanoTime() + time.toNanos();
        sending = true;
        for (LoadConnection player : players) {
            for (int i = 0; i < inFlight; i++) {
                player.add(BARE, move, 0, move.length);
            }
            outstanding += inFlight;
            player.flush();
        }
        while (System.nanoTime() < end) {
            generator.turn();
        }
        sending = false;
        while (outstanding > 0) {
            generator.turn();
        }
        return completed - before;
    }

    /** Reads whatever has arrived, without waiting. */
    public void listen() throws IOException {
        generator.serveWaiting();
    }

    @Override
    public void close() throws IOException {
        generator.close();
    }
}
