package org.simsa.modules.mq.protocol;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.simsa.api.ModuleContext;
import org.simsa.common.hosted.HeapShare;
import org.simsa.modules.mq.delivery.BoxReader;
import org.simsa.modules.mq.delivery.MessageBox;
import org.simsa.modules.mq.delivery.MessageBoxes;
import org.simsa.modules.mq.delivery.MessageDelivery;
import org.simsa.modules.mq.rows.MqTables;
import org.simsa.modules.mq.wire.ErrorId;
import org.simsa.modules.mq.wire.NameEncoding;
import org.simsa.modules.mq.wire.Packet;
import org.simsa.modules.mq.wire.PacketType;

/** The queues and their members. */
final class Queues {
    private static final Pattern NAME = Pattern.compile("[A-Za-z0-9][\\w.:/-]{0,63}");
    private static final int MAX_QUEUES = 10_000;
    private static final int MAX_OWNED = 1000;
    private static final int MAX_JOINED = 256;
    private static final int MAX_BOXES = 200_000;

    /** A queue is active once somebody has joined it. */
    record Definition(String name, boolean active, QueueOptions options, long heldBytes) {
        Definition(String name, boolean active, QueueOptions options) {
            this(name, active, options, options.heldBytes());
        }
    }

    private final Map<String, Definition> defined = new TreeMap<>();
    private final Map<String, Set<MqSession>> members = new HashMap<>();
    private final MessageDelivery delivery;
    private final MqLogins logins;
    private final HeapShare memory;
    private final Consumer<String> onExistenceChanged;

    private final AckDeadlines deadlines;

    Queues(
            ModuleContext context,
            MessageDelivery delivery,
            MqLogins logins,
            HeapShare memory,
            Consumer<String> onExistenceChanged) {
        this.memory = memory;
        this.delivery = delivery;
        this.logins = logins;
        this.deadlines = new AckDeadlines(context, this);
        this.onExistenceChanged = onExistenceChanged;
    }

    static String validName(String name) {
        if (!NAME.matcher(name).matches()) {
            throw ErrorId.ESYNTAX.because("A queue's name is a letter or digit, then up to 63 of those and _ . : / -");
        }
        return name;
    }

    void loaded(List<MqTables.QueueRow> rows) {
        defined.clear();
        rows.forEach(row ->
                defined.put(row.name(), new Definition(row.name(), row.active(), QueueOptions.stored(row.options()))));
        // A change whose commit was in doubt may have been made after all.
        List.copyOf(members.keySet()).forEach(this::enforceRights);
        deadlines.watch();
    }

    long heldBytes() {
        return defined.values().stream().mapToLong(Definition::heldBytes).sum();
    }

    Collection<Definition> all() {
        return List.copyOf(defined.values());
    }

    Definition named(String name) {
        Definition queue = defined.get(name);
        if (queue == null) {
            throw ErrorId.ENOQUEUE.because(NameEncoding.quote(name));
        }
        return queue;
    }

    boolean isActive(String name) {
        Definition queue = defined.get(name);
        return queue != null && queue.active();
    }

    Set<MqSession> membersOf(String name) {
        return members.getOrDefault(name, Set.of());
    }

    String describe(Definition queue) {
        List<MessageBox> boxes = delivery.boxes.under(MessageBoxes.queueKey(queue.name()));
        return queue.name() + " " + queue.options().text() + " ACTIVE=" + (queue.active() ? 1 : 0) + " MEMBERS="
                + membersOf(queue.name()).size() + " MESSAGES="
                + boxes.stream().mapToLong(MessageBox::depth).sum();
    }

    /** The packet's words, of which the first is a queue's name. */
    static List<String> wordsOf(Packet packet, int most, String usage) {
        List<String> words = packet.words();
        if (words.isEmpty() || words.size() > most) {
            throw ErrorId.ESYNTAX.because(packet.type() + " takes " + usage + ".");
        }
        return words;
    }

    void create(MqSession session, Packet packet) {
        List<String> words = wordsOf(packet, 10, "QUEUE [KEY=VALUE]...");
        String name = validName(words.get(0));
        if (defined.containsKey(name)) {
            throw ErrorId.EEXISTS.because(name);
        }
        QueueOptions options = QueueOptions.usual(session.user).with(words.subList(1, words.size()), logins::users);
        if (!options.owner().equals(session.user)) {
            throw ErrorId.EDENIED.because("A new queue belongs to its creator; ALTERQUEUE can hand it on.");
        }
        if (defined.size() >= MAX_QUEUES) {
            throw ErrorId.ELIMIT.because("There may be " + MAX_QUEUES + " queues.");
        }
        requireRoomToOwn(session.user);
        save(new Definition(name, false, options));
        session.peer.acknowledge(packet.mid(), "");
    }

    private void requireRoomToOwn(String user) {
        Stream<String> owners =
                defined.values().stream().map(queue -> queue.options().owner());
        if (owners.filter(user::equals).count() >= MAX_OWNED) {
            throw ErrorId.ELIMIT.because("A user may own " + MAX_OWNED + " queues.");
        }
    }

    private void save(Definition queue) {
        Definition old = defined.get(queue.name());
        memory.require(queue.heldBytes() - (old == null ? 0 : old.heldBytes()));
        String options = queue.options().text();
        delivery.change(tables -> tables.save(new MqTables.QueueRow(queue.name(), queue.active(), options)));
        defined.put(queue.name(), queue);
        deadlines.watch();
    }

    void find(MqSession session, Packet packet) {
        List<String> unknown = new ArrayList<>();
        for (String name : new LinkedHashSet<>(wordsOf(packet, MAX_JOINED, "1 to " + MAX_JOINED + " names"))) {
            if (defined.containsKey(name)) {
                session.peer.send(Packet.of(packet.mid(), PacketType.QUEUEINFO, describe(named(name))));
            } else {
                unknown.add(NameEncoding.quote(name));
            }
        }
        if (!unknown.isEmpty()) {
            throw ErrorId.ENOQUEUE.because(String.join(" ", unknown));
        }
        session.acknowledgeIfAsked(packet, "");
    }

    /** Joining again changes whether the member is deaf. */
    void join(MqSession session, Packet packet) {
        List<String> words = wordsOf(packet, 2, "QUEUE [DEAF]");
        String flags = words.size() == 2 ? words.get(1) : "0";
        if (!flags.equals("0") && !flags.equals("DEAF")) {
            throw ErrorId.ESYNTAX.because("The only flag of JOINQUEUE is DEAF.");
        }
        String name = words.get(0);
        QueueOptions options = named(name).options();
        if (!options.allows(options.join(), session.user)) {
            throw ErrorId.EDENIED.because("You may not join " + name + ".");
        }
        if (!session.queues.containsKey(name)
                && (session.queues.size() >= MAX_JOINED || delivery.boxes.count() >= MAX_BOXES)) {
            throw ErrorId.ELIMIT.because(
                    "A connection may join " + MAX_JOINED + " queues, and all together " + MAX_BOXES + ".");
        }
        memory.require(session.queues.containsKey(name) ? 0 : MqSession.MEMBER_BYTES);
        if (!isActive(name)) {
            save(new Definition(name, true, options));
            onExistenceChanged.accept(name);
        }
        boolean listens = flags.equals("0") && options.allows(options.receive(), session.user);
        if (!listens || readerOf(session, name).isEmpty()) {
            memory.require(listens ? MessageBox.BYTES : 0);
            leave(session, name);
            add(session, name, listens ? Optional.of(openReader(session, name, options)) : Optional.empty());
        }
        session.peer.send(
                Packet.of(packet.mid(), PacketType.QUEUEINFO, describe(named(name)) + " DEAF=" + (listens ? 0 : 1)));
        session.acknowledgeIfAsked(packet, "");
    }

    /** In a broadcast queue, the user's box that has messages and no reader is reused before a new one is made. */
    private BoxReader openReader(MqSession session, String name, QueueOptions options) {
        if (options.work()) {
            return delivery.open(session.peer, MessageBoxes.queueKey(name), name, BoxReader.ON_REQUEST);
        }
        String key = delivery.boxes.under(MessageBoxes.queueKey(name) + " " + session.user).stream()
                .filter(box -> !box.hasReaders())
                .map(box -> box.key)
                .findFirst()
                .orElseGet(() -> IntStream.iterate(1, number -> number + 1)
                        .mapToObj(number -> MessageBoxes.memberKey(name, session.user, number))
                        .filter(candidate -> delivery.boxes.find(candidate).isEmpty())
                        .findFirst()
                        .orElseThrow());
        return delivery.open(session.peer, key, name, session.window());
    }

    void add(MqSession session, String name, Optional<BoxReader> reader) {
        session.queues.put(name, reader);
        members.computeIfAbsent(name, queue -> new LinkedHashSet<>()).add(session);
    }

    static Optional<BoxReader> readerOf(MqSession session, String name) {
        return session.queues.getOrDefault(name, Optional.empty());
    }

    /** The queue, which the session must have joined. */
    Definition joined(MqSession session, String name) {
        Definition queue = named(name);
        if (!queue.active()) {
            throw ErrorId.EINACTIVE.because(name + " is inactive until it is joined.");
        }
        if (!session.queues.containsKey(name)) {
            throw ErrorId.ENOTJOINED.because("Join " + name + " first.");
        }
        return queue;
    }

    /** Work that the member holds goes to others. Its copies of broadcasts are of use to nobody else. */
    void part(MqSession session, Packet packet) {
        Definition queue = joined(session, wordsOf(packet, 1, "QUEUE").get(0));
        readerOf(session, queue.name())
                .filter(reader -> !queue.options().work() && reader.box.depth() > 0)
                .ifPresent(reader -> delivery.purge(reader.box.key, tables -> {}));
        leave(session, queue.name());
        session.peer.acknowledge(packet.mid(), "");
    }

    void leave(MqSession session, String name) {
        readerOf(session, name).ifPresent(delivery::close);
        session.queues.remove(name);
        members.computeIfPresent(
                name, (queue, sessions) -> sessions.remove(session) && sessions.isEmpty() ? null : sessions);
    }

    void alter(MqSession session, Packet packet) {
        List<String> words = wordsOf(packet, 10, "QUEUE KEY=VALUE..., or QUEUE DELETE");
        Definition queue = named(words.get(0));
        if (!queue.options().owner().equals(session.user)) {
            throw ErrorId.EDENIED.because("Only its owner may alter " + queue.name() + ".");
        }
        List<String> changes = words.subList(1, words.size());
        if (changes.equals(List.of("DELETE"))) {
            delete(queue.name(), () -> session.peer.acknowledge(packet.mid(), ""));
            return;
        }
        QueueOptions options = queue.options().with(changes, logins::users);
        if (queue.active() && options.work() != queue.options().work()) {
            throw ErrorId.EDENIED.because("The TYPE of an active queue cannot change.");
        }
        if (!options.owner().equals(session.user)) {
            requireRoomToOwn(options.owner());
        }
        save(new Definition(queue.name(), queue.active(), options));
        session.peer.acknowledge(packet.mid(), "");
        propagate(queue.name());
    }

    /** Returns how many messages went with it. */
    long delete(String name, Runnable onDurable) {
        boolean wasActive = named(name).active();
        long messages = delivery.purge(MessageBoxes.queueKey(name), tables -> tables.deleteQueue(name));
        defined.remove(name);
        onDurable.run();
        propagate(name);
        if (wasActive) {
            onExistenceChanged.accept(name);
        }
        return messages;
    }

    void forgetUser(String user) {
        for (Definition queue : all()) {
            String key = MessageBoxes.queueKey(queue.name()) + " " + user;
            if (!delivery.boxes.under(key).isEmpty()) {
                delivery.purge(key, tables -> {});
            }
            QueueOptions options = queue.options().without(user);
            if (!options.equals(queue.options())) {
                save(new Definition(queue.name(), queue.active(), options));
                propagate(queue.name());
            }
        }
    }

    private void propagate(String name) {
        List<MqSession> told = List.copyOf(membersOf(name));
        enforceRights(name);
        String news = defined.containsKey(name) ? describe(named(name)) : name + " DELETE";
        told.forEach(member -> member.peer.send(Packet.of(Packet.NO_MID, PacketType.ALTERQUEUE, news)));
    }

    private void enforceRights(String name) {
        Definition queue = defined.get(name);
        for (MqSession member : List.copyOf(membersOf(name))) {
            if (queue == null || !queue.options().allows(queue.options().join(), member.user)) {
                leave(member, name);
            } else if (!queue.options().allows(queue.options().receive(), member.user)) {
                leave(member, name);
                add(member, name, Optional.empty());
            }
        }
    }
}
