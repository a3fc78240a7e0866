package org.simsa.modules.pong;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Client;

/** A game and those who watch it. */
record GameTable(int number, Game game, Set<Client> watchers) {
    GameTable(int number) {
        this(number, new Game(), new LinkedHashSet<>());
    }

    /** The paddle of this player, or of {@link Paddle#COMPUTER}. */
    Optional<Paddle> paddleOf(@Nullable Client player) {
        return Stream.of(game.left, game.right)
                .filter(paddle -> Objects.equals(paddle.player, player))
                .findFirst();
    }

    List<Client> players() {
        return Stream.of(game.left.player, game.right.player)
                .filter(Objects::nonNull)
                .toList();
    }

    /** The players, and then the watchers. */
    List<Client> audience() {
        return Stream.concat(players().stream(), watchers.stream()).toList();
    }
}
