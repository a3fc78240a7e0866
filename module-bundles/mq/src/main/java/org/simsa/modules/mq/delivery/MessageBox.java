package org.simsa.modules.mq.delivery;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import org.simsa.modules.mq.rows.Fetch;

/** What is known in memory of one box. Its counts include writes that are not yet committed. */
public final class MessageBox {
    /** The heap that one takes. */
    public static final int BYTES = 448;

    public final String key;
    final List<BoxReader> readers = new ArrayList<>();
    final NavigableSet<Long> held = new TreeSet<>();

    /** For each set of application ids, the message id up to which all their messages are delivered or removed. */
    final Map<Set<Integer>, Long> cursors = new HashMap<>();

    long depth;
    long bytes;
    long lastId;

    /** Counts the times that messages came back or vanished, which outdates a fetch that is under way. */
    int upsets;

    MessageBox(String key) {
        this.key = key;
    }

    /** Its messages, whether they wait or await an ACK. */
    public long depth() {
        return depth;
    }

    public long bytes() {
        return bytes;
    }

    public int unacknowledged() {
        return held.size();
    }

    public boolean hasReaders() {
        return !readers.isEmpty();
    }

    /** The messages that are neither held nor promised to a reader that has asked. */
    public long unclaimed() {
        return depth
                - held.size()
                - readers.stream().mapToLong(reader -> reader.credit).sum();
    }

    long cursor(Set<Integer> apps) {
        return cursors.getOrDefault(apps, 0L);
    }

    void putBack(long id) {
        held.remove(id);
        cursors.replaceAll((apps, cursor) -> Math.min(cursor, id - 1));
        upsets++;
    }

    void rewind() {
        cursors.clear();
        upsets++;
    }

    /** What to fetch for the readers whose turn it is, if any has room for a message that may be there. */
    Optional<Fetch> nextFetch(int most, long purgedUpTo) {
        for (BoxReader first : readers) {
            long after = Math.max(purgedUpTo, cursor(first.apps));
            if (cursor(first.apps) < lastId && first.wanted() > 0) {
                long wanted = readers.stream()
                        .filter(reader -> reader.apps.equals(first.apps))
                        .mapToLong(BoxReader::wanted)
                        .sum();
                return Optional.of(new Fetch(key, first.apps, after, new HashSet<>(held.tailSet(after, false)), (int)
                        Math.min(most, wanted)));
            }
        }
        return Optional.empty();
    }

    /** The next reader in turn that wants such a message. It goes to the back of the line. */
    @Nullable
    BoxReader takeTurn(Set<Integer> apps) {
        for (int i = 0; i < readers.size(); i++) {
            BoxReader reader = readers.get(i);
            if (reader.wanted() > 0 && reader.apps.equals(apps)) {
                readers.add(readers.remove(i));
                return reader;
            }
        }
        return null;
    }
}
