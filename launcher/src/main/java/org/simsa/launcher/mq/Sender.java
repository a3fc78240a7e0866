package org.simsa.launcher.mq;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.simsa.launcher.cli.CommandFailure;
import org.simsa.launcher.cli.Terminals;
import org.simsa.modules.mq.wire.NameEncoding;
import org.simsa.modules.mq.wire.Packet;
import org.simsa.modules.mq.wire.PacketType;

/** Sends messages with many in flight, and accounts for each. */
final class Sender {
    private static final int WINDOW = 1000;
    private static final int MAX_REPORTED = 5;

    /** The number of each unanswered message, by MID. */
    private final NavigableMap<Long, Long> unanswered = new TreeMap<>();

    private final MqConnection link;
    private final PacketType type;
    private final String words;
    private final int flags;
    private long sent;
    private long refused;
    private long passed;

    /** {@code target} is a queue, or {@code @} and a user or module. */
    Sender(MqConnection link, String target, int app, boolean untilProcessed) throws IOException {
        this.link = link;
        this.flags = untilProcessed ? Packet.REQUIRE_ACK_PROCESS : Packet.REQUIRE_ACK;
        boolean direct = target.startsWith("@");
        this.type = direct ? PacketType.SENDTOCLNT : PacketType.SENDTOQUEUE;
        this.words = direct ? NameEncoding.escape(target.substring(1)) + " " + app : target;
        if (!direct) {
            link.request(PacketType.JOINQUEUE, target + " DEAF");
        }
    }

    void send(byte[] body) throws IOException {
        long number = ++sent;
        link.sendMessage(type, flags, words, body)
                .ifPresentOrElse(
                        mid -> unanswered.put(mid, number),
                        () -> refuse(
                                number, "It is over the server's limit of " + link.maxPayload() + " encoded bytes."));
        if (unanswered.size() >= WINDOW) {
            awaitAnswers(WINDOW / 2);
        }
    }

    /** Sends each line, until one is refused. */
    void sendLines(InputStream input) throws IOException {
        ByteArrayOutputStream line = new ByteArrayOutputStream();
        for (int b = input.read(); b >= 0; b = input.read()) {
            if (b != '\n') {
                // Enough of an endless line is kept to have it refused.
                if (line.size() <= link.maxPayload()) {
                    line.write(b);
                }
                continue;
            }
            send(line.toByteArray());
            line.reset();
            if (input.available() == 0) {
                awaitAnswers(0);
            }
            if (refused > 0) {
                return;
            }
        }
        if (line.size() > 0) {
            send(line.toByteArray());
        }
    }

    /** Waits for all answers, and fails unless each message was stored or handed on. */
    void finish() throws IOException {
        awaitAnswers(0);
        if (refused > 0) {
            throw new CommandFailure(
                    (sent - refused) + " of the first " + sent + " message(s) were taken; no more were sent.");
        }
        if (sent == 0) {
            Terminals.complain("The input was empty, so nothing was sent.");
        } else if (passed > 0) {
            Terminals.complain("That name is a module's, so " + passed
                    + " message(s) were handed on and not stored. 'simsa mq call' waits for its answer.");
        }
    }

    private void awaitAnswers(int mayRemain) throws IOException {
        while (unanswered.size() > mayRemain) {
            Packet packet;
            try {
                packet = link.readAny();
            } catch (IOException e) {
                throw inDoubt("The connection was lost.");
            }
            boolean error = packet.type() == PacketType.ERROR;
            Long number = error || packet.type() == PacketType.ACK ? unanswered.remove(packet.mid()) : null;
            if (error && number == null) {
                throw inDoubt(MqConnection.explain(packet));
            } else if (error && number != null) {
                refuse(number, MqConnection.explain(packet));
            } else if (number != null && packet.text().equals("STORED 0")) {
                refuse(
                        number,
                        "Nobody listens to the broadcast queue " + words
                                + ", so nothing was stored. A queue created with TYPE=WORK keeps messages for later.");
            } else if (number != null && packet.text().equals("PASSED")) {
                passed++;
            }
        }
    }

    private CommandFailure inDoubt(String why) {
        return new CommandFailure(
                why + " Messages from number " + unanswered.firstEntry().getValue() + " on are unconfirmed.");
    }

    private void refuse(long number, String why) {
        if (++refused <= MAX_REPORTED) {
            Terminals.complain("Message " + number + " was refused. " + why);
        }
    }
}
