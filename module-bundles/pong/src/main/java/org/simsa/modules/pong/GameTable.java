package org.simsa.modules.pong;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** A game and the ids of those who watch it. */
record GameTable(int number, Game game, Set<Integer> watchers) {
    GameTable(int number) {
        this(number, new Game(), new LinkedHashSet<>());
    }

    /** The paddle of this player, or of {@link Paddle#COMPUTER}. */
    Optional<Paddle> paddleOf(int player) {
        return Stream.of(game.left, game.right)
                .filter(paddle -> paddle.player == player)
                .findFirst();
    }

    List<Integer> players() {
        return Stream.of(game.left.player, game.right.player)
                .filter(id -> id != Paddle.COMPUTER)
                .toList();
    }

    /** The players, and then the watchers. */
    Stream<Integer> audience() {
        return Stream.concat(players().stream(), watchers.stream());
    }

    void write(DataOutput out) throws IOException {
        out.writeInt(number);
        game.write(out);
        writeIds(watchers, out);
    }

    static GameTable read(DataInput in) throws IOException {
        GameTable table = new GameTable(in.readInt());
        table.game.read(in);
        readIds(table.watchers, in);
        return table;
    }

    static void writeIds(Set<Integer> ids, DataOutput out) throws IOException {
        out.writeInt(ids.size());
        for (int id : ids) {
            out.writeInt(id);
        }
    }

    static void readIds(Set<Integer> ids, DataInput in) throws IOException {
        for (int count = in.readInt(); count > 0; count--) {
            ids.add(in.readInt());
        }
    }
}
