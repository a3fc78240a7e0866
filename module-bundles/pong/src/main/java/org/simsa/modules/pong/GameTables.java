package org.simsa.modules.pong;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.simsa.api.Client;
import org.simsa.api.Message;
import org.simsa.api.ModuleContext;

/** Who plays and who watches at which table. At most one table has the computer at it. */
final class GameTables {
    private static final int MOST_TABLES = 100;

    private final NavigableMap<Integer, GameTable> tables = new TreeMap<>();

    /** Those who want to watch while there is no table. */
    private final Set<Integer> waiting = new LinkedHashSet<>();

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
            List<Client> audience =
                    table.audience().flatMap(id -> context.client(id).stream()).toList();
            context.send(audience, Message.of(table.game().state()));
        }
    }

    void greet(Client client) {
        tables.values().forEach(table -> client.send(describe(table)));
    }

    Optional<Paddle> paddleOf(int id) {
        return tableOf(id).flatMap(table -> table.paddleOf(id));
    }

    private Optional<GameTable> tableOf(int player) {
        return tables.values().stream()
                .filter(table -> table.paddleOf(player).isPresent())
                .findFirst();
    }

    void play(int id) {
        if (tableOf(id).isPresent()) {
            tell(id, "<error>You are playing already.</error>");
            return;
        }
        Optional<GameTable> vacant = tableOf(Paddle.COMPUTER);
        if (vacant.isEmpty() && tables.size() >= MOST_TABLES) {
            tell(id, "<error>All " + MOST_TABLES + " tables are taken.</error>");
            return;
        }
        leave(id);
        GameTable table = vacant.orElseGet(this::openTable);
        Paddle paddle = table.paddleOf(Paddle.COMPUTER).orElseThrow();
        paddle.player = id;
        paddle.aim = paddle.y;
        table.game().restart();
        context.broadcast(describe(table));
        tell(id, seat(table.game().left.player == id ? "left" : "right", table));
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
    void watch(int id, int number) {
        leave(id);
        if (tables.isEmpty()) {
            waiting.add(id);
            tell(id, "<seat>none</seat>");
        } else {
            GameTable table = tables.getOrDefault(number, tables.firstEntry().getValue());
            table.watchers().add(id);
            tell(id, seat("watcher", table));
        }
    }

    void leave(int id) {
        waiting.remove(id);
        tables.values().forEach(table -> table.watchers().remove(id));
        tableOf(id).ifPresent(table -> vacate(table, id));
    }

    void dismissAbsent() {
        Stream.concat(waiting.stream(), tables.values().stream().flatMap(GameTable::audience))
                .filter(id -> context.client(id).isEmpty())
                .toList()
                .forEach(this::leave);
    }

    /** The computer takes the paddle over, unless that would leave two people playing alone. */
    private void vacate(GameTable table, int id) {
        boolean anotherIsAlone = tableOf(Paddle.COMPUTER).isPresent();
        table.paddleOf(id).orElseThrow().player = Paddle.COMPUTER;
        if (!table.players().isEmpty() && !anotherIsAlone) {
            context.broadcast(describe(table));
            return;
        }
        tables.remove(table.number());
        context.broadcast("<closed>" + table.number() + "</closed>");
        table.players().forEach(this::play);
        table.watchers().forEach(watcher -> watch(watcher, 0));
    }

    private String describe(GameTable table) {
        return "<table>" + table.number() + "</table><left>" + nameAt(table.game().left) + "</left><right>"
                + nameAt(table.game().right) + "</right>";
    }

    private String nameAt(Paddle paddle) {
        return context.client(paddle.player).map(Client::name).orElse("");
    }

    private static String seat(String side, GameTable table) {
        return "<seat>" + side + "</seat><at>" + table.number() + "</at>";
    }

    private void tell(int id, String text) {
        context.client(id).ifPresent(client -> client.send(text));
    }

    void write(DataOutput out) throws IOException {
        GameTable.writeIds(waiting, out);
        out.writeInt(tables.size());
        for (GameTable table : tables.values()) {
            table.write(out);
        }
    }

    void read(DataInput in) throws IOException {
        GameTable.readIds(waiting, in);
        for (int count = in.readInt(); count > 0; count--) {
            GameTable table = GameTable.read(in);
            tables.put(table.number(), table);
        }
    }
}
