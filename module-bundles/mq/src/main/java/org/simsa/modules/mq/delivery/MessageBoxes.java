package org.simsa.modules.mq.delivery;

import java.util.Collection;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import org.simsa.modules.mq.rows.MqTables;

/** The boxes that have messages or readers. Keys are stored in the database, so their form cannot change. */
public final class MessageBoxes {
    /** The key above those of the boxes for damaged messages. The store counts what they hold. */
    public static final String DAMAGED = "d";

    private static final String INBOX = "u ";

    /** Roughly what a row takes beside its payload, so that empty messages are bounded too. */
    private static final int ROW_BYTES = 100;

    private final NavigableMap<String, MessageBox> byKey = new TreeMap<>();
    private long totalBytes;

    public static String inboxKey(String user) {
        return INBOX + user;
    }

    public static String queueKey(String queue) {
        return "q " + queue;
    }

    /** The key of one member's box in a broadcast queue. A user has a numbered box for each connection that listens. */
    public static String memberKey(String queue, String user, int number) {
        return queueKey(queue) + " " + user + " " + number;
    }

    /** Where a box's damaged messages go. The key is as long as before, so a full disk has room for the change. */
    static String damagedKey(String key) {
        return DAMAGED + key.substring(1);
    }

    /** The queue or user that the key belongs to. */
    static String nameOf(String key) {
        return (key.startsWith(INBOX) ? "@" : "") + key.split(" ", 3)[1];
    }

    public MessageBox at(String key) {
        return byKey.computeIfAbsent(key, MessageBox::new);
    }

    public Optional<MessageBox> find(String key) {
        return Optional.ofNullable(byKey.get(key));
    }

    /** The box with this key and those whose keys add further words to it. */
    public List<MessageBox> under(String key) {
        return List.copyOf(byKey.subMap(key, key + "!").values());
    }

    public List<String> usersWithInboxes() {
        return under(INBOX.strip()).stream()
                .filter(box -> box.depth > 0)
                .map(box -> box.key.substring(INBOX.length()))
                .toList();
    }

    public int count() {
        return byKey.size();
    }

    /** Whether so many more copies of a message would keep all boxes together within the limit. */
    public boolean haveRoom(int copies, int size, long limit) {
        return totalBytes + (long) copies * (size + ROW_BYTES) <= limit;
    }

    Collection<MessageBox> all() {
        return List.copyOf(byKey.values());
    }

    void adjust(MessageBox box, long messages, long bytes) {
        long depth = Math.max(0, box.depth + messages);
        long size = Math.max(0, box.bytes + bytes);
        totalBytes += size - box.bytes + (depth - box.depth) * ROW_BYTES;
        box.depth = depth;
        box.bytes = size;
    }

    void forgetIfUnused(MessageBox box) {
        if (box.depth == 0 && box.readers.isEmpty()) {
            byKey.remove(box.key, box);
        }
    }

    /** Takes the database's counts, less the removals that it has not seen yet. */
    void recount(List<MqTables.Load> loads, List<MqTables.Removal> unwritten) {
        for (MessageBox box : byKey.values()) {
            adjust(box, -box.depth, -box.bytes);
            box.rewind();
        }
        for (MqTables.Load load : loads) {
            MessageBox box = at(load.box());
            adjust(box, load.depth(), load.bytes());
            box.lastId = Math.max(box.lastId, load.lastId());
        }
        unwritten.forEach(removal -> adjust(at(removal.box()), -1, -removal.size()));
        all().forEach(this::forgetIfUnused);
    }
}
