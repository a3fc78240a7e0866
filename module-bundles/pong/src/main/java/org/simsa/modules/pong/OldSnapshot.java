package org.simsa.modules.pong;

import java.nio.ByteBuffer;
import java.util.Set;
import org.simsa.api.Client;
import org.simsa.api.ModuleContext;

/** Takes over the games when the running Spong is that of release 1.1.0. A module of your own needs no such class. */
final class OldSnapshot {
    private OldSnapshot() {}

    static void read(byte[] snapshot, GameTables into, ModuleContext context) {
        ByteBuffer in = ByteBuffer.wrap(snapshot);
        readClients(in, into.waiting, context);
        for (int count = in.getInt(); count > 0; count--) {
            GameTable table = new GameTable(in.getInt());
            Game game = table.game();
            game.ticks = in.getLong();
            game.pause = in.getInt();
            game.x = in.getDouble();
            game.y = in.getDouble();
            game.dx = in.getDouble();
            game.dy = in.getDouble();
            readPaddle(in, game.left, context);
            readPaddle(in, game.right, context);
            readClients(in, table.watchers(), context);
            if (table.players().isEmpty()) {
                context.broadcast("<closed>" + table.number() + "</closed>");
                into.waiting.addAll(table.watchers());
            } else {
                into.tables.put(table.number(), table);
            }
        }
    }

    /** The computer takes the paddle of one who has gone meanwhile. */
    private static void readPaddle(ByteBuffer in, Paddle paddle, ModuleContext context) {
        paddle.player = context.client(in.getInt()).orElse(Paddle.COMPUTER);
        paddle.score = in.getInt();
        paddle.y = in.getDouble();
        paddle.aim = in.getDouble();
    }

    private static void readClients(ByteBuffer in, Set<Client> clients, ModuleContext context) {
        for (int count = in.getInt(); count > 0; count--) {
            context.client(in.getInt()).ifPresent(clients::add);
        }
    }
}
