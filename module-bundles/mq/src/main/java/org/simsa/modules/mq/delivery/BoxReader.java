package org.simsa.modules.mq.delivery;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.simsa.common.hosted.StateReader;
import org.simsa.common.hosted.StateWriter;
import org.simsa.modules.mq.rows.StoredMessage;
import org.simsa.modules.mq.wire.ErrorId;
import org.simsa.modules.mq.wire.Packet;
import org.simsa.modules.mq.wire.PacketType;

/** One connection's reading of one box: what it may still be sent, and what it has not acknowledged. */
public final class BoxReader {
    /** The window of a reader that gets only what it asks for. */
    public static final int ON_REQUEST = 0;

    private static final long NO_MARK = -1;

    final MqReceiver peer;
    public final MessageBox box;
    /** The sizes of its unacknowledged messages, by id. */
    final NavigableMap<Long, Integer> held = new TreeMap<>();

    /** The queue's name, or empty for an inbox. */
    private final String queue;

    private final HeldCount allHeld;

    Set<Integer> apps = Set.of();
    int credit;

    /** The MID of its last request, if that had NOWAIT: the reader then counts on messages that were there. */
    OptionalLong grantedTo = OptionalLong.empty();

    /** For how many ticks each message has been held, in a queue that has an ACKTIME. */
    private final Map<Long, Long> ages = new HashMap<>();

    private int window;
    private long mark = NO_MARK;

    /** {@code window} is how many messages may await an ACK. */
    BoxReader(MqReceiver peer, MessageBox box, String queue, int window, HeldCount allHeld) {
        this.allHeld = allHeld;
        this.peer = peer;
        this.box = box;
        this.queue = queue;
        this.window = window;
    }

    public Set<Integer> apps() {
        return apps;
    }

    /** How many messages it has asked for and not got. */
    public int credit() {
        return credit;
    }

    public void setWindow(int messages) {
        window = messages;
    }

    /** Remembers what the box holds now, for {@link #passMark}. */
    public void setMark() {
        mark = box.lastId;
    }

    /** True, once, when all that the box held at {@link #setMark} for its applications has been acknowledged. */
    boolean passMark() {
        boolean passed = mark != NO_MARK && (apps.isEmpty() || box.cursor(apps) >= mark) && held.floorKey(mark) == null;
        if (passed) {
            mark = NO_MARK;
        }
        return passed;
    }

    boolean isOnRequest() {
        return window == ON_REQUEST;
    }

    int wanted() {
        if (queue.isEmpty() && apps.isEmpty()) {
            return 0;
        }
        int room = allHeld.isFull() ? Math.min(peer.room(), HeldCount.FEW - peer.held.size()) : peer.room();
        return Math.max(0, Math.min(room, isOnRequest() ? credit : window - held.size()));
    }

    void deliver(StoredMessage message) {
        hold(message.id(), message.body().length);
        credit = Math.max(0, credit - 1);
        boolean sent = peer.sendPayload(
                message.id(),
                queue.isEmpty() ? PacketType.MSGFROMCLNT : PacketType.MSGFROMQUEUE,
                Packet.REQUIRE_ACK,
                queue.isEmpty() ? message.sender() + " " + message.app() : queue + " " + message.sender(),
                message.body());
        if (!sent) {
            peer.dismiss(ErrorId.ETOOBIG, "Message " + message.id() + " is over limit.payload, so it stays stored.");
        }
    }

    /** Answers with an error in place of one message that NOWAIT granted. False if it is owed none. */
    boolean withdrawGranted(ErrorId error, String text) {
        if (grantedTo.isEmpty() || credit == 0) {
            return false;
        }
        credit--;
        peer.send(error.packet(grantedTo.getAsLong(), text));
        return true;
    }

    /** Withdraws what was granted and is no longer there, so that the client does not wait for it. */
    void withdrawMissing() {
        long missing = -box.unclaimed();
        while (missing > 0 && withdrawGranted(ErrorId.EEMPTY, queue)) {
            missing--;
        }
    }

    private void hold(long id, int size) {
        held.put(id, size);
        box.held.add(id);
        peer.held.put(id, this);
        peer.heldBytes += size;
        allHeld.add(1);
    }

    /** Returns the message's size. */
    int release(long id) {
        int size = requireNonNull(held.remove(id));
        ages.remove(id);
        box.held.remove(id);
        peer.held.remove(id);
        peer.heldBytes -= size;
        allHeld.add(-1);
        return size;
    }

    /** Counts a tick, and returns a message that has now been held for more than this many. */
    public OptionalLong ageAndFindOverdue(long mostTicks) {
        held.keySet().forEach(id -> ages.merge(id, 1L, Long::sum));
        return ages.entrySet().stream()
                .filter(age -> age.getValue() > mostTicks)
                .mapToLong(Map.Entry::getKey)
                .min();
    }

    public void save(StateWriter out) {
        out.text(box.key)
                .text(queue)
                .number(window)
                .number(credit)
                .longNumber(mark)
                .each(apps, out::number);
        out.each(held.entrySet(), message -> out.longNumber(message.getKey()).number(message.getValue()));
    }

    public static BoxReader restore(StateReader in, MqReceiver peer, MessageDelivery delivery) {
        BoxReader reader = delivery.open(peer, in.text(), in.text(), in.number());
        reader.credit = in.number();
        reader.mark = in.longNumber();
        reader.apps = new TreeSet<>();
        in.each(() -> reader.apps.add(in.number()));
        in.each(() -> reader.hold(in.longNumber(), in.number()));
        return reader;
    }
}
