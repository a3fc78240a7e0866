package org.simsa.modules.mq.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.simsa.console.Table;
import org.simsa.modules.mq.delivery.MessageBox;
import org.simsa.modules.mq.delivery.MessageBoxes;
import org.simsa.modules.mq.delivery.MessageDelivery;
import org.simsa.modules.mq.rows.Fetch;
import org.simsa.modules.mq.rows.StoredMessage;

/** What the console asks of the queues. The name {@code @USER} stands for a user's inbox, and {@code .damaged} for the messages that failed their checksum. */
public record QueueInspector(MessageDelivery delivery, Queues queues, MqLogins logins) {
    private static final String DAMAGED = ".damaged";
    private static final int SHOWN_MESSAGES = 10;
    private static final int SHOWN_BYTES = 60;

    /** How many messages were discarded, from the boxes under that key. */
    public record Discarded(String key, long messages) {}

    public Table list() {
        Table table = new Table("name", "type", "owner", "active", "members", "messages", "unacknowledged", "bytes");
        Stream.concat(
                        queues.all().stream().map(Queues.Definition::name),
                        delivery.boxes.usersWithInboxes().stream().map(user -> "@" + user))
                .forEach(name -> table.add(summary(name).values().toArray()));
        if (!delivery.boxes.under(MessageBoxes.DAMAGED).isEmpty()) {
            table.add(summary(DAMAGED).values().toArray());
        }
        return table;
    }

    private Map<String, Object> summary(String name) {
        Map<String, Object> fields = new LinkedHashMap<>();
        List<MessageBox> boxes = delivery.boxes.under(keyOfSpelled(name));
        fields.put("name", name);
        if (isQueue(name)) {
            fields.put("type", queues.named(name).options().type());
            fields.put("owner", queues.named(name).options().owner());
            fields.put("active", queues.isActive(name));
        } else {
            boolean inbox = name.startsWith("@");
            fields.put("type", inbox ? "INBOX" : "DAMAGED");
            fields.put("owner", inbox ? name.substring(1) : "");
            fields.put("active", inbox);
        }
        fields.put("members", queues.membersOf(name).size());
        fields.put("messages", boxes.stream().mapToLong(MessageBox::depth).sum());
        fields.put(
                "unacknowledged",
                boxes.stream().mapToLong(MessageBox::unacknowledged).sum());
        fields.put("bytes", boxes.stream().mapToLong(MessageBox::bytes).sum());
        return fields;
    }

    public Map<String, Object> show(String given) {
        String name = spelled(given);
        Map<String, Object> fields = summary(name);
        if (isQueue(name)) {
            fields.put("options", queues.named(name).options().text());
            fields.put(
                    "joined",
                    queues.membersOf(name).stream()
                            .map(member ->
                                    member.user + (Queues.readerOf(member, name).isEmpty() ? " (deaf)" : ""))
                            .collect(Collectors.joining(", ")));
        }
        return fields;
    }

    /** The oldest messages, which stay where they are. */
    public Table peek(String name) {
        Table table = new Table("id", "sender", "bytes", "start");
        for (MessageBox box : delivery.boxes.under(keyOf(name))) {
            int wanted = SHOWN_MESSAGES - table.rows().size();
            if (wanted > 0 && box.depth() > 0) {
                Fetch fetch = new Fetch(box.key, Set.of(), delivery.purgedRows.upTo(box.key), Set.of(), wanted);
                Fetch.Result result = delivery.ask(tables -> fetch.from(tables.sql()));
                for (StoredMessage message : result.messages()) {
                    byte[] body = message.body();
                    table.add(
                            message.id(),
                            message.sender(),
                            body.length,
                            (result.damaged().contains(message.id()) ? "(damaged) " : "")
                                    + new String(body, 0, Math.min(body.length, SHOWN_BYTES), UTF_8));
                }
            }
        }
        return table;
    }

    public Discarded purge(String name) {
        String key = keyOf(name);
        return new Discarded(key, delivery.purge(key, tables -> {}));
    }

    public Discarded delete(String name) {
        return new Discarded(MessageBoxes.queueKey(name), queues.delete(name, () -> {}));
    }

    /** Whether the messages' rows have left the database too. */
    public boolean hasFreed(Discarded discarded) {
        return !delivery.purgedRows.remainUnder(discarded.key());
    }

    private String keyOf(String given) {
        return keyOfSpelled(spelled(given));
    }

    private static boolean isQueue(String name) {
        return !name.startsWith("@") && !name.equals(DAMAGED);
    }

    private static String keyOfSpelled(String name) {
        if (name.equals(DAMAGED)) {
            return MessageBoxes.DAMAGED;
        }
        return name.startsWith("@") ? MessageBoxes.inboxKey(name.substring(1)) : MessageBoxes.queueKey(name);
    }

    /** An inbox can outlive its account, if that was removed while the module was not running. */
    private String spelled(String name) {
        if (name.equals(DAMAGED)) {
            return name;
        }
        if (!name.startsWith("@")) {
            return queues.named(name).name();
        }
        String user = name.substring(1);
        return delivery.boxes.usersWithInboxes().contains(user)
                ? name
                : "@" + logins.users(List.of(user)).get(0);
    }
}
