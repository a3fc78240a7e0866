package org.simsa.modules.mq.delivery;

import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.simsa.common.hosted.StateReader;
import org.simsa.common.hosted.StateWriter;
import org.simsa.modules.mq.wire.ErrorId;

/** The senders that asked with REQUIREACKPROCESS, and still wait. A receipt lasts as long as its sender's connection. */
public final class Receipts {
    private static final int MAX_PER_PEER = 20_000;
    private static final int MAX_IN_ALL = 200_000;
    private static final int RECEIPT_BYTES = 224;
    private static final int COPY_BYTES = 128;

    /** One sent message. Compared by identity, since a client may use a MID twice. */
    private static final class Receipt {
        final MqReceiver sender;
        final long mid;
        final Map<Long, String> boxesOfCopies = new HashMap<>();

        Receipt(MqReceiver sender, long mid) {
            this.sender = sender;
            this.mid = mid;
        }
    }

    private final Map<Long, Receipt> byCopy = new HashMap<>();
    private final Map<MqReceiver, Set<Receipt>> bySender = new HashMap<>();

    static long bytesOf(long receipts, long copies) {
        return RECEIPT_BYTES * receipts + COPY_BYTES * copies;
    }

    long heldBytes() {
        return bytesOf(bySender.values().stream().mapToLong(Set::size).sum(), byCopy.size());
    }

    void requireRoom(MqReceiver sender, int copies) {
        if (of(sender).size() >= MAX_PER_PEER || byCopy.size() + copies > MAX_IN_ALL) {
            throw ErrorId.ELIMIT.because("Too many messages wait for REQUIREACKPROCESS.");
        }
    }

    void expect(MqReceiver sender, long mid, Map<Long, String> boxesOfCopies) {
        Receipt receipt = new Receipt(sender, mid);
        receipt.boxesOfCopies.putAll(boxesOfCopies);
        boxesOfCopies.keySet().forEach(id -> byCopy.put(id, receipt));
        bySender.computeIfAbsent(sender, peer -> new HashSet<>()).add(receipt);
    }

    void acknowledged(long id) {
        Receipt receipt = byCopy.remove(id);
        if (receipt != null) {
            receipt.boxesOfCopies.remove(id);
            if (receipt.boxesOfCopies.isEmpty()) {
                drop(receipt);
                receipt.sender.acknowledge(receipt.mid, "PROCESSED");
            }
        }
    }

    /** Drops the receipt of a message whose sender gets an error instead. */
    void cancel(long id) {
        Optional.ofNullable(byCopy.get(id)).ifPresent(this::drop);
    }

    void damaged(long id) {
        Optional.ofNullable(byCopy.get(id)).ifPresent(lost -> fail(lost, "The message was damaged in the database."));
    }

    void discarded(Set<String> boxes) {
        for (Receipt receipt : Set.copyOf(byCopy.values())) {
            if (receipt.boxesOfCopies.values().stream().anyMatch(boxes::contains)) {
                fail(receipt, "The message was discarded unacknowledged.");
            }
        }
    }

    private void fail(Receipt receipt, String why) {
        drop(receipt);
        receipt.sender.send(ErrorId.EDISCARDED.packet(receipt.mid, why));
    }

    public void forget(MqReceiver sender) {
        List.copyOf(of(sender)).forEach(this::drop);
        bySender.remove(sender);
    }

    private Set<Receipt> of(MqReceiver sender) {
        return bySender.getOrDefault(sender, Collections.emptySet());
    }

    private void drop(Receipt receipt) {
        receipt.boxesOfCopies.keySet().forEach(byCopy::remove);
        of(receipt.sender).remove(receipt);
    }

    public void save(StateWriter out, MqReceiver sender) {
        out.each(of(sender), receipt -> {
            out.longNumber(receipt.mid);
            out.each(
                    receipt.boxesOfCopies.entrySet(),
                    copy -> out.longNumber(copy.getKey()).text(copy.getValue()));
        });
    }

    public void restore(StateReader in, MqReceiver sender) {
        in.each(() -> {
            long mid = in.longNumber();
            Map<Long, String> copies = new HashMap<>();
            in.each(() -> copies.put(in.longNumber(), in.text()));
            expect(sender, mid, copies);
        });
    }
}
