package org.simsa.bench.load;

import java.io.IOException;

/** Each player keeps a fixed number of moves in flight, and also hears the changes of its room's state. */
public final class GameWorkload extends RoundTrips {
    /** How one server's game is played. */
    public interface Game {
        LoadConnection join(int player) throws IOException;

        byte[] move();

        /** Whether this is the reply to a move, and not state. It throws for anything else. */
        boolean isReply(byte[] bytes, int start);
    }

    private final Game game;
    private final byte[] move;

    public GameWorkload(Game game, int playerCount, int inFlight) throws IOException {
        super(inFlight, 0);
        this.game = game;
        this.move = game.move();

        for (int i = 0; i < playerCount; i++) {
            clients.add(generator.watch(game.join(i), this::hear));
        }
    }

    private void hear(LoadConnection player, byte[] bytes, int start) {
        if (game.isReply(bytes, start)) {
            answered(player);
        }
    }

    @Override
    void ask(LoadConnection player) {
        player.add(move);
    }

    /** Reads whatever has arrived, without waiting. */
    public void listen() throws IOException {
        generator.serveWaiting();
    }
}
