package org.simsa.core.recording;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.StringJoiner;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Client;
import org.simsa.core.checkfile.CheckText;
import org.simsa.core.checkfile.Verb;
import org.simsa.core.delivery.SeatHandle;
import org.simsa.core.events.ObservedObject;
import org.simsa.spi.Names;

/** The names that one room's clients have in its recording. For the thread that runs the room. */
final class RecordedClients {
    /** A payload for more clients than this is written once, for everyone. */
    private static final int MOST_NAMED = 8;

    private static final int NO_CONNECTION = 0;

    /** One client's name. Two that have the same are told apart by a number. */
    static final class Label {
        final String text;
        final byte[] bytes;
        private final String folded;
        private String address;
        private int connection;

        Label(String name, Client client) {
            this.text = CheckText.name(name);
            this.bytes = text.getBytes(UTF_8);
            this.folded = Names.fold(name);
            this.address = client.address() + client.transport();
        }
    }

    private final Map<Client, Label> labels = new HashMap<>(4);
    private final Map<Integer, Label> byConnection = new LinkedHashMap<>(4);
    private final Set<String> taken = new HashSet<>(4);

    /** Most of what a module sends goes to the client whose message it has just got. */
    private @Nullable Client lastSender;

    private @Nullable Label lastLabel;

    @Nullable
    Label find(Client client) {
        return labels.get(client);
    }

    @SuppressWarnings("ReferenceEquality")
    Label ofSender(Client client) {
        if (client != lastSender) {
            lastLabel = add(client);
            lastSender = client;
        }
        return requireNonNull(lastLabel);
    }

    Label add(Client client) {
        return labels.computeIfAbsent(client, first -> {
            String name = client.name();
            if (taken.contains(Names.fold(name))) {
                name += "." + client.id();
            }
            while (!taken.add(Names.fold(name))) {
                name += "_";
            }
            return new Label(name, client);
        });
    }

    void remove(Client client) {
        lastSender = null;
        disconnect(client);
        Optional.ofNullable(labels.remove(client)).ifPresent(label -> taken.remove(label.folded));
    }

    /** @param connection as {@link ObservedObject#connectionOf} gives it */
    void connect(Client client, Client connection) {
        disconnect(client);
        if (!(connection instanceof SeatHandle)) {
            add(client).connection = connection.id();
            byConnection.put(connection.id(), add(client));
        }
    }

    void disconnect(Client client) {
        Label label = labels.get(client);
        if (label != null) {
            byConnection.remove(label.connection, label);
            label.connection = NO_CONNECTION;
        }
    }

    boolean isConnected(Client client) {
        return add(client).connection != NO_CONNECTION;
    }

    /** Whether it has come back from elsewhere since this was last asked. */
    boolean hasMoved(Client client) {
        String before = add(client).address;
        add(client).address = client.address() + client.transport();
        return !before.equals(add(client).address);
    }

    /** The line that says who it is. Each flag is a member that is true. */
    String describe(Client client, String... flags) {
        Map<String, Object> facts = new LinkedHashMap<>();
        if (!add(client).text.equals(CheckText.name(client.name()))) {
            facts.put("name", client.name());
        }
        facts.put("id", client.id());
        facts.put("player", client.player());
        facts.put("address", client.address());
        facts.put("transport", client.transport());
        Stream.of(flags).forEach(flag -> facts.put(flag, true));
        if (client instanceof SeatHandle) {
            facts.put("seat", true);
        }
        if (client.isWatcher()) {
            facts.put("watcher", true);
        }
        if (!client.usesEnvelopes()) {
            facts.put("raw", true);
        }
        return add(client).text + " " + Verb.AS.words() + " " + CheckText.json(facts);
    }

    /**
     * The start of a line about those with these connections; empty if none of them is the room's.
     *
     * @param mayShorten whether all who are connected are in the room, so that they can be called everyone
     */
    byte[] namesOf(int[] connections, boolean mayShorten) {
        if (connections.length == 1) {
            Label only = lastLabel != null && lastLabel.connection == connections[0]
                    ? lastLabel
                    : byConnection.get(connections[0]);
            return only == null ? new byte[0] : only.bytes;
        }
        Set<Label> named = new LinkedHashSet<>();
        for (int connection : connections) {
            Optional.ofNullable(byConnection.get(connection)).ifPresent(named::add);
        }
        if (!mayShorten || named.size() <= MOST_NAMED || byConnection.size() - named.size() > MOST_NAMED) {
            return join("", named);
        }
        List<Label> others = byConnection.values().stream()
                .filter(label -> !named.contains(label))
                .toList();
        return join(CheckText.EVERYONE + (others.isEmpty() ? "" : " but "), others);
    }

    /** As {@link #namesOf}, for all but one. */
    byte[] namesOfAllBut(int skipped, @Nullable Client newcomer) {
        List<Label> others = Stream.of(byConnection.get(skipped), newcomer == null ? null : labels.get(newcomer))
                .filter(Objects::nonNull)
                .distinct()
                .toList();
        if (byConnection.size() > MOST_NAMED) {
            return join(CheckText.EVERYONE + (others.isEmpty() ? "" : " but "), others);
        }
        return join(
                "",
                byConnection.values().stream()
                        .filter(label -> !others.contains(label))
                        .toList());
    }

    private static byte[] join(String start, Collection<Label> labels) {
        StringJoiner names = new StringJoiner(", ", start, "");
        labels.forEach(label -> names.add(label.text));
        return names.toString().getBytes(UTF_8);
    }
}
