package org.simsa.modules.pong;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Client;
import org.simsa.api.Message;
import org.simsa.api.ModuleContext;

/** Who plays and who watches at which table. At most one table has the computer at it. */
final class GameTables {
    private static final int MOST_TABLES = 100;

    final NavigableMap<Integer, GameTable> tables = new TreeMap<>();

    /** Those who want to watch while there is no table. */
    final Set<Client> waiting = new LinkedHashSet<>();

    private final ModuleContext context;

    GameTables(ModuleContext context) {
        this.context = context;
    }

    boolean isEmpty() {
        return tables.isEmpty();
    }

    void tick() {
        for (GameTable table : tables.values()) {
            table.game().tick();
            context.send(table.audience(), Message.of(table.game().state()));
        }
    }

    void greet(Client client) {
        tables.values().forEach(table -> client.send(describe(table)));
    }

    Optional<Paddle> paddleOf(Client client) {
        return tableOf(client).flatMap(table -> table.paddleOf(client));
    }

    private Optional<GameTable> tableOf(@Nullable Client player) {
        return tables.values().stream()
                .filter(table -> table.paddleOf(player).isPresent())
                .findFirst();
    }

    void play(Client client) {
        if (tableOf(client).isPresent()) {
            client.send("<error>You are playing already.</error>");
            return;
        }
        Optional<GameTable> vacant = tableOf(Paddle.COMPUTER);
        if (vacant.isEmpty() && tables.size() >= MOST_TABLES) {
            client.send("<error>All " + MOST_TABLES + " tables are taken.</error>");
            return;
        }
        leave(client);
        GameTable table = vacant.orElseGet(this::openTable);
        Paddle paddle = table.paddleOf(Paddle.COMPUTER).orElseThrow();
        paddle.player = client;
        paddle.aim = paddle.y;
        table.game().restart();
        context.broadcast(describe(table));
        client.send(seat(client.equals(table.game().left.player) ? "left" : "right", table));
        List.copyOf(waiting).forEach(watcher -> watch(watcher, table.number()));
    }

    private GameTable openTable() {
        int number = 1;
        while (tables.containsKey(number)) {
            number++;
        }
        return tables.computeIfAbsent(number, GameTable::new);
    }

    /** Watches the table with this number, or if there is none the first. */
    void watch(Client client, int number) {
        leave(client);
        if (tables.isEmpty()) {
            waiting.add(client);
            client.send("<seat>none</seat>");
        } else {
            GameTable table = tables.getOrDefault(number, tables.firstEntry().getValue());
            table.watchers().add(client);
            client.send(seat("watcher", table));
        }
    }

    void leave(Client client) {
        waiting.remove(client);
        tables.values().forEach(table -> table.watchers().remove(client));
        tableOf(client).ifPresent(table -> vacate(table, client));
    }

    /** The computer takes the paddle over, unless that would leave two people playing alone. */
    private void vacate(GameTable table, Client client) {
        boolean anotherIsAlone = tableOf(Paddle.COMPUTER).isPresent();
        table.paddleOf(client).orElseThrow().player = Paddle.COMPUTER;
        if (!table.players().isEmpty() && !anotherIsAlone) {
            context.broadcast(describe(table));
            return;
        }
        tables.remove(table.number());
        context.broadcast("<closed>" + table.number() + "</closed>");
        table.players().forEach(this::play);
        table.watchers().forEach(watcher -> watch(watcher, 0));
    }

    private static String describe(GameTable table) {
        return "<table>" + table.number() + "</table><left>" + nameAt(table.game().left) + "</left><right>"
                + nameAt(table.game().right) + "</right>";
    }

    private static String nameAt(Paddle paddle) {
        return paddle.player == null ? "" : paddle.player.name();
    }

    private static String seat(String side, GameTable table) {
        return "<seat>" + side + "</seat><at>" + table.number() + "</at>";
    }
}
