package org.simsa.modules.mq.protocol;

import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.simsa.common.hosted.HeapShare;
import org.simsa.modules.mq.wire.ErrorId;
import org.simsa.modules.mq.wire.NameEncoding;
import org.simsa.modules.mq.wire.Packet;

/** A queue's options, as CREATEQUEUE and ALTERQUEUE set them and the database keeps them. */
record QueueOptions(
        boolean work,
        String owner,
        long depth,
        long bytes,
        long size,
        List<String> join,
        List<String> send,
        List<String> receive,
        long ackSeconds) {
    private static final List<String> EVERYONE = List.of("*");
    private static final long MAX_ACK_SECONDS = 365L * 24 * 60 * 60;
    private static final int MAX_LISTED = 256;
    private static final int QUEUE_BYTES = 320;
    private static final long MAX_AMOUNT = 1_000_000_000_000_000L;

    static QueueOptions usual(String owner) {
        return new QueueOptions(false, owner, 1_000_000, 1L << 30, 1 << 20, EVERYONE, EVERYONE, EVERYONE, 0);
    }

    static QueueOptions stored(String text) {
        return usual("").with(List.of(text.split(" ")), names -> names);
    }

    /** Applies words of the form KEY=VALUE. {@code users} gives names their proper spelling, or rejects them. */
    QueueOptions with(List<String> words, UnaryOperator<List<String>> users) {
        Map<String, String> given = new HashMap<>();
        for (String word : words) {
            String[] parts = word.split("=", 2);
            if (parts.length < 2 || !parts[0].matches("(?i)TYPE|OWNER|DEPTH|BYTES|SIZE|JOIN|SEND|RECEIVE|ACKTIME")) {
                throw ErrorId.ESYNTAX.because(NameEncoding.quote(word)
                        + " is not one of TYPE=, OWNER=, DEPTH=, BYTES=, SIZE=, JOIN=, SEND=, RECEIVE= and ACKTIME=.");
            }
            given.put(parts[0].toUpperCase(Locale.ROOT), parts[1]);
        }
        String type = given.getOrDefault("TYPE", type()).toUpperCase(Locale.ROOT);
        if (!type.equals("WORK") && !type.equals("BROADCAST")) {
            throw ErrorId.ESYNTAX.because("TYPE is BROADCAST or WORK.");
        }
        long seconds = number("ACKTIME", given.getOrDefault("ACKTIME", "" + ackSeconds), 0, MAX_ACK_SECONDS);
        if (seconds > 0 && !type.equals("WORK")) {
            throw ErrorId.ESYNTAX.because("ACKTIME is for a queue of TYPE=WORK.");
        }
        return new QueueOptions(
                type.equals("WORK"),
                given.containsKey("OWNER")
                        ? users.apply(List.of(given.get("OWNER"))).get(0)
                        : owner,
                number("DEPTH", given.getOrDefault("DEPTH", "" + depth), 1, MAX_AMOUNT),
                number("BYTES", given.getOrDefault("BYTES", "" + bytes), 1, MAX_AMOUNT),
                number("SIZE", given.getOrDefault("SIZE", "" + size), 1, MAX_AMOUNT),
                list(given.get("JOIN"), join, users),
                list(given.get("SEND"), send, users),
                list(given.get("RECEIVE"), receive, users),
                seconds);
    }

    static long number(String what, String text, long least, long most) {
        long value = Packet.number(text);
        if (value < least || value > most) {
            throw ErrorId.ESYNTAX.because(what + " is a number from " + least + " to " + most + ".");
        }
        return value;
    }

    private static List<String> list(@Nullable String text, List<String> old, UnaryOperator<List<String>> users) {
        if (text == null || text.equals("*")) {
            return text == null ? old : EVERYONE;
        }
        List<String> names = Stream.of(text.split(","))
                .filter(name -> !name.isEmpty())
                .distinct()
                .toList();
        if (names.size() > MAX_LISTED) {
            throw ErrorId.ELIMIT.because("A list may name " + MAX_LISTED + " users.");
        }
        return users.apply(names);
    }

    /** The heap that a queue with these options takes. */
    long heldBytes() {
        return QUEUE_BYTES
                + Stream.of(join, send, receive)
                        .filter(list -> !list.equals(EVERYONE))
                        .flatMap(List::stream)
                        .mapToLong(HeapShare::bytesOf)
                        .sum();
    }

    String type() {
        return work ? "WORK" : "BROADCAST";
    }

    /** Whether the user is on one of the three lists. The owner always is. */
    boolean allows(List<String> list, String user) {
        return user.equals(owner) || list.equals(EVERYONE) || list.contains(user);
    }

    /** Without a removed account, whose rights must not pass to whoever takes its name next. */
    QueueOptions without(String user) {
        UnaryOperator<List<String>> others =
                list -> list.stream().filter(name -> !name.equals(user)).toList();
        return new QueueOptions(
                work,
                owner.equals(user) ? "" : owner,
                depth,
                bytes,
                size,
                others.apply(join),
                others.apply(send),
                others.apply(receive),
                ackSeconds);
    }

    String text() {
        return "TYPE=" + type() + " OWNER=" + owner + " DEPTH=" + depth + " BYTES=" + bytes + " SIZE=" + size + " JOIN="
                + String.join(",", join) + " SEND=" + String.join(",", send) + " RECEIVE=" + String.join(",", receive)
                + (ackSeconds == 0 ? "" : " ACKTIME=" + ackSeconds);
    }
}
