package org.simsa.modules.mq.delivery;

import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;
import org.simsa.common.hosted.HeapShare;
import org.simsa.modules.mq.rows.Fetch;
import org.simsa.modules.mq.rows.MqTables;
import org.simsa.modules.mq.rows.StoredMessage;
import org.simsa.modules.mq.wire.ErrorId;
import org.simsa.modules.mq.wire.MqRejection;
import org.simsa.modules.mq.wire.Packet;

/** Takes messages in, hands them to readers once they are durable, and removes them when they are acknowledged. */
public final class MessageDelivery {
    private static final int MAX_FETCHES = 16;
    private static final int MAX_FETCHED = 2000;

    /** No further fetch joins a transaction once those in it may bring this much into the heap. */
    private static final long MAX_FETCHED_BYTES = Runtime.getRuntime().maxMemory() / 16;

    public final MessageBoxes boxes = new MessageBoxes();
    public final Receipts receipts = new Receipts();
    public final PurgedRows purgedRows;
    private final HeldCount held = new HeldCount();
    private final Set<MessageBox> awake = new LinkedHashSet<>();
    private final MqTransactions transactions;

    private final HeapShare memory;
    private final Consumer<MqReceiver> onMarkPassed;
    private final Consumer<String> onDamage;
    private Batch next = new Batch();
    private long lastId;

    /** Set when a full disk has refused a batch, until the removals that wait have been written. */
    private boolean shortOfRoom;

    /** {@code onMarkPassed} hears of each reader that has caught up with {@link BoxReader#setMark}. */
    public MessageDelivery(
            MqTransactions transactions,
            HeapShare memory,
            Consumer<MqReceiver> onMarkPassed,
            Consumer<String> onDamage) {
        this.memory = memory;
        this.purgedRows = new PurgedRows(transactions);
        this.onDamage = onDamage;
        this.transactions = transactions;
        this.onMarkPassed = onMarkPassed;
        transactions.report(this::flush, reason -> failed(takeGathered(), reason));
    }

    private Batch takeGathered() {
        Batch gathered = next;
        next = new Batch();
        return gathered;
    }

    /** The heap that the boxes and receipts take. */
    public long heldBytes() {
        return (long) MessageBox.BYTES * (boxes.count() + purgedRows.boxes()) + receipts.heldBytes();
    }

    public void loaded(MqTables.Summary summary) {
        // A restored database has forgotten the ids given out since its backup, but the clock is past them all.
        long microseconds = TimeUnit.MILLISECONDS.toMicros(System.currentTimeMillis());
        lastId = Math.max(Math.max(lastId, summary.lastId()), microseconds);
        purgedRows.loaded(summary.purged());
        boxes.recount(summary.boxes(), next.removals);
        boxes.all().forEach(this::shrank);
    }

    /** Puts a copy of the packet's message in each box. The caller has checked that they have room. */
    public void accept(MqReceiver sender, Packet packet, List<String> keys, int app, String user, byte[] body) {
        boolean wantsReceipt = packet.has(Packet.REQUIRE_ACK_PROCESS) && !keys.isEmpty();
        if (wantsReceipt) {
            receipts.requireRoom(sender, keys.size());
            memory.require(Receipts.bytesOf(1, keys.size()));
        }
        Map<Long, String> copies = new HashMap<>();
        for (String key : keys) {
            MessageBox box = boxes.at(key);
            box.lastId = ++lastId;
            boxes.adjust(box, 1, body.length);
            next.inserts.add(new StoredMessage(box.key, lastId, app, user, body));
            if (wantsReceipt) {
                copies.put(lastId, box.key);
            }
            wake(box);
        }
        if (wantsReceipt) {
            receipts.expect(sender, packet.mid(), copies);
        }
        next.bytes += body.length;
        next.sendings.add(new Batch.Sending(sender, packet.mid(), packet.flags(), keys.size()));
    }

    public BoxReader open(MqReceiver peer, String key, String queue, int window) {
        BoxReader reader = new BoxReader(peer, boxes.at(key), queue, window, held);
        reader.box.readers.add(reader);
        peer.readers.add(reader);
        wake(reader.box);
        return reader;
    }

    /** What it has not acknowledged returns to its place in the box. */
    public void close(BoxReader reader) {
        List.copyOf(reader.held.keySet()).forEach(id -> putBack(reader, id));
        reader.box.readers.remove(reader);
        reader.peer.readers.remove(reader);
        reader.peer.readers.forEach(other -> wake(other.box));
        forgetCursorIfUnused(reader.box, reader.apps);
        boxes.forgetIfUnused(reader.box);
    }

    /** {@code grantedTo} is the MID of a request with NOWAIT. */
    public void request(BoxReader reader, int messages, OptionalLong grantedTo) {
        reader.grantedTo = grantedTo;
        reader.credit += messages;
        wake(reader.box);
    }

    public void setApps(BoxReader reader, Set<Integer> apps) {
        Set<Integer> before = reader.apps;
        reader.apps = apps;
        forgetCursorIfUnused(reader.box, before);
        wake(reader.box);
        checkMark(reader);
    }

    private static void forgetCursorIfUnused(MessageBox box, Set<Integer> apps) {
        if (box.readers.stream().noneMatch(reader -> reader.apps.equals(apps))) {
            box.cursors.remove(apps);
            box.upsets++;
        }
    }

    /** An ACK for anything that the peer does not hold is ignored: the message may have been purged. */
    public void acknowledge(MqReceiver peer, long id) {
        BoxReader reader = peer.held.get(id);
        if (reader != null) {
            makeRoom(peer);
            int size = reader.release(id);
            boxes.adjust(reader.box, -1, -size);
            next.removals.add(new MqTables.Removal(reader.box.key, id, size));
            receipts.acknowledged(id);
            wake(reader.box);
            checkMark(reader);
        }
    }

    /** Only work can be given back. Any other message would come straight back to the same reader. */
    public void giveBack(MqReceiver peer, long id) {
        BoxReader reader = peer.held.get(id);
        if (reader != null && reader.isOnRequest()) {
            makeRoom(peer);
            putBack(reader, id);
        }
    }

    private void makeRoom(MqReceiver peer) {
        if (peer.room() == 0 || held.isFull()) {
            peer.readers.forEach(reader -> wake(reader.box));
        }
    }

    private void putBack(BoxReader reader, long id) {
        reader.release(id);
        reader.box.putBack(id);
        wake(reader.box);
    }

    /** Discards all that is in the boxes under the key, and does the other work. Returns how many. */
    public long purge(String key, Consumer<MqTables> otherWork) {
        settle();
        List<MessageBox> purged = boxes.under(key);
        List<String> keys = purged.stream().map(box -> box.key).toList();
        long messages = purged.stream().mapToLong(MessageBox::depth).sum();
        purgedRows.add(keys.stream().filter(each -> boxes.at(each).depth > 0).toList(), lastId, otherWork);
        for (MessageBox box : purged) {
            for (BoxReader reader : box.readers) {
                makeRoom(reader.peer);
                List.copyOf(reader.held.keySet()).forEach(reader::release);
            }
            boxes.adjust(box, -box.depth, -box.bytes);
            box.rewind();
            shrank(box);
        }
        receipts.discarded(Set.copyOf(keys));
        return messages;
    }

    /** Runs the work after all earlier writes, and blocks the module's thread until it is durable. */
    public void change(Consumer<MqTables> work) {
        ask(tables -> {
            work.accept(tables);
            return true;
        });
    }

    /** As {@link #change}, with an answer. */
    public <T> T ask(Function<MqTables, T> work) {
        settle();
        return transactions.now(work, true);
    }

    private void settle() {
        transactions.finish();
        while (next.hasWrites() && transactions.isFree()) {
            flush();
            transactions.finish();
        }
    }

    /** Starts the next transaction if it can. Call it after anything that may have made work. */
    public void flush() {
        if (next.isFull()) {
            transactions.finish();
        }
        if (held.hasEased()) {
            boxes.all().forEach(this::wake);
        }
        if (!transactions.isFree() || purgedRows.deleteSome()) {
            return;
        }
        shortOfRoom = shortOfRoom && next.removals.size() > Batch.FEW_REMOVALS;
        if (shortOfRoom) {
            // No fetch may run yet, or it could find a message that has been acknowledged.
            start(next.takeFewRemovals());
            return;
        }
        planFetches(next);
        if (next.hasWrites() || !next.plans.isEmpty()) {
            start(takeGathered());
        }
    }

    private void planFetches(Batch batch) {
        long bytes = 0;
        Iterator<MessageBox> waiting = awake.iterator();
        while (waiting.hasNext() && batch.plans.size() < MAX_FETCHES && bytes < MAX_FETCHED_BYTES) {
            MessageBox box = waiting.next();
            waiting.remove();
            Optional<Fetch> fetch = box.nextFetch(MAX_FETCHED, purgedRows.upTo(box.key));
            if (fetch.isPresent()) {
                batch.plans.add(new Batch.Plan(box, box.upsets, box.lastId, fetch.get()));
                bytes += Math.min(box.bytes, 2L * Fetch.MAX_BYTES);
            }
        }
    }

    private void start(Batch batch) {
        transactions.start(batch::run, batch.canShrink(), results -> committed(batch, results), reason -> {
            if (transactions.isFree()) {
                refused(batch, reason);
            } else {
                failed(batch, reason);
            }
        });
    }

    /** The disk is full. Senders that wait are refused too, so that the next transaction is the receivers' alone. */
    private void refused(Batch batch, MqRejection reason) {
        Batch gathered = takeGathered();
        shortOfRoom = true;
        Set<MessageBox> affected = new LinkedHashSet<>();
        for (Batch unwritten : List.of(batch, gathered)) {
            failed(unwritten, reason);
            next.moves.addAll(unwritten.moves);
            for (StoredMessage message : unwritten.inserts) {
                MessageBox box = boxes.at(message.box());
                boxes.adjust(box, -1, -message.body().length);
                affected.add(box);
            }
        }
        affected.forEach(this::shrank);
        batch.plans.forEach(plan -> wake(plan.box()));
    }

    private void shrank(MessageBox box) {
        box.readers.forEach(BoxReader::withdrawMissing);
        wake(box);
        boxes.forgetIfUnused(box);
    }

    private void committed(Batch batch, List<Fetch.Result> results) {
        for (Batch.Sending sending : batch.sendings) {
            if ((sending.flags() & Packet.REQUIRE_ACK) != 0) {
                sending.sender().acknowledge(sending.mid(), "STORED " + sending.copies());
            }
            if ((sending.flags() & Packet.REQUIRE_ACK_PROCESS) != 0 && sending.copies() == 0) {
                sending.sender().send(ErrorId.EDISCARDED.packet(sending.mid(), "Nobody listens to that queue."));
            }
        }
        for (int i = 0; i < results.size(); i++) {
            Batch.Plan plan = batch.plans.get(i);
            if (plan.upsets() == plan.box().upsets) {
                handOut(plan, results.get(i));
            }
            wake(plan.box());
        }
    }

    /** Gives the fetched messages to readers. Those that no reader wants any more stay on disk. */
    private void handOut(Batch.Plan plan, Fetch.Result result) {
        MessageBox box = plan.box();
        Set<Integer> apps = plan.fetch().apps();
        for (StoredMessage message : result.messages()) {
            BoxReader reader = box.takeTurn(apps);
            if (reader == null) {
                return;
            }
            box.cursors.put(apps, message.id());
            if (result.damaged().contains(message.id())) {
                setAside(message, reader);
            } else {
                reader.deliver(message);
            }
        }
        if (result.all()) {
            box.cursors.put(apps, plan.lastId());
        }
        box.readers.forEach(this::checkMark);
    }

    private void setAside(StoredMessage message, BoxReader reader) {
        MessageBox damaged = boxes.at(MessageBoxes.damagedKey(message.box()));
        boxes.adjust(reader.box, -1, -message.body().length);
        // A purge of the damaged messages that is still under way takes this one too.
        if (message.id() > purgedRows.upTo(damaged.key)) {
            boxes.adjust(damaged, 1, message.body().length);
        }
        next.moves.add(new MqTables.Move(message.box(), message.id(), damaged.key));
        receipts.damaged(message.id());
        String sentence = "Message " + message.id() + " for " + MessageBoxes.nameOf(message.box())
                + " fails its checksum, so it was set aside in .damaged and not delivered.";
        reader.withdrawGranted(ErrorId.EDAMAGED, sentence);
        onDamage.accept(sentence);
    }

    private void failed(Batch batch, MqRejection reason) {
        batch.inserts.forEach(message -> receipts.cancel(message.id()));
        batch.sendings.forEach(sending -> sending.sender().send(reason.answering(sending.mid())));
        // Retry the removals: a repeated one is harmless, and a lost one would deliver the message again.
        next.removals.addAll(batch.removals);
    }

    private void checkMark(BoxReader reader) {
        if (reader.passMark()) {
            onMarkPassed.accept(reader.peer);
        }
    }

    private void wake(MessageBox box) {
        if (box.hasReaders()) {
            awake.add(box);
        }
    }
}
