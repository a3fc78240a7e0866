package org.simsa.modules.pong;

import org.jspecify.annotations.Nullable;
import org.simsa.api.Client;

/** One side of a game. */
final class Paddle {
    /** The player of a paddle that no client has. */
    static final @Nullable Client COMPUTER = null;

    static final int HALF_HEIGHT = 45;
    private static final double SPEED = 14;

    /** Slower than a steep ball, so that it can be beaten. */
    private static final double COMPUTER_SPEED = 5;

    @Nullable
    Client player = COMPUTER;

    int score;
    double y = Game.HEIGHT / 2.0;
    double aim = y;

    void move(double computersAim) {
        double speed = player == null ? COMPUTER_SPEED : SPEED;
        if (player == null) {
            aim = computersAim;
        }
        double reachable = Math.max(HALF_HEIGHT, Math.min(Game.HEIGHT - HALF_HEIGHT, aim));
        y += Math.max(-speed, Math.min(speed, reachable - y));
    }
}
