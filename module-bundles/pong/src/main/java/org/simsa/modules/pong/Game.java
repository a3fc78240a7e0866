package org.simsa.modules.pong;

/** The ball, the paddles and the score. It has no clock and no chance, so a kept game goes on exactly as it would. */
final class Game {
    static final int WIDTH = 800;
    static final int HEIGHT = 500;
    private static final int WINNING_SCORE = 7;
    private static final int RADIUS = 8;

    /** From each end of the court to where the ball's centre is when it touches a paddle. */
    private static final int CONTACT = 30 + RADIUS;

    // Speeds are in units a tick, and pauses in ticks.
    private static final double SERVE_SPEED = 8;
    private static final double TOP_SPEED = 24;
    private static final int SERVE_PAUSE = 40;
    private static final int VICTORY_PAUSE = 160;

    final Paddle left = new Paddle();
    final Paddle right = new Paddle();
    long ticks;
    int pause;
    double x;
    double y;
    double dx;
    double dy;

    Game() {
        restart();
    }

    void restart() {
        left.score = 0;
        right.score = 0;
        serve(-1);
    }

    private void serve(int direction) {
        x = WIDTH / 2.0;
        y = HEIGHT / 2.0;
        dx = direction * SERVE_SPEED;
        dy = ticks % 6 - 2.5;
        pause = hasWinner() ? VICTORY_PAUSE : SERVE_PAUSE;
    }

    private boolean hasWinner() {
        return Math.max(left.score, right.score) >= WINNING_SCORE;
    }

    void tick() {
        ticks++;
        left.move(dx < 0 ? y : HEIGHT / 2.0);
        right.move(dx > 0 ? y : HEIGHT / 2.0);
        if (pause > 0) {
            pause--;
        } else if (hasWinner()) {
            restart();
        } else {
            moveBall();
        }
    }

    private void moveBall() {
        double contact = dx < 0 ? CONTACT : WIDTH - CONTACT;
        boolean wasInFront = (contact - x) * dx > 0;
        x += dx;
        y += dy;
        if (y < RADIUS || y > HEIGHT - RADIUS) {
            y = 2 * (y < RADIUS ? RADIUS : HEIGHT - RADIUS) - y;
            dy = -dy;
        }
        // From -1 at the paddle's top to 1 at its bottom.
        double place = (y - (dx < 0 ? left : right).y) / (Paddle.HALF_HEIGHT + RADIUS);
        if (wasInFront && (contact - x) * dx <= 0 && Math.abs(place) <= 1) {
            x = 2 * contact - x;
            dx = -Math.copySign(Math.min(TOP_SPEED, Math.abs(dx) * 1.06), dx);
            dy = place * Math.abs(dx);
        } else if (x < 0) {
            right.score++;
            serve(-1);
        } else if (x > WIDTH) {
            left.score++;
            serve(1);
        }
    }

    String state() {
        return "<tick>" + ticks + "</tick><ball>" + Math.round(x) + "," + Math.round(y) + "</ball><paddles>"
                + Math.round(left.y) + "," + Math.round(right.y) + "</paddles><score>" + left.score + "," + right.score
                + "</score>"
                + (hasWinner() ? "<winner>" + (left.score > right.score ? "left" : "right") + "</winner>" : "");
    }
}
