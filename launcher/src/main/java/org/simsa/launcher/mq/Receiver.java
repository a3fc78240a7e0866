package org.simsa.launcher.mq;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.List;
import org.simsa.launcher.cli.CommandFailure;
import org.simsa.launcher.cli.Terminals;
import org.simsa.modules.mq.wire.BinaryCoding;
import org.simsa.modules.mq.wire.NameEncoding;
import org.simsa.modules.mq.wire.Packet;
import org.simsa.modules.mq.wire.PacketType;

/** Prints messages. Each is acknowledged only once it has been written, so a broken pipe leaves it stored. */
final class Receiver {
    private static final int WORK_AT_ONCE = 100;

    private final OutputStream output = new FileOutputStream(FileDescriptor.out);
    private final MqConnection link;
    private final boolean raw;
    private final boolean onTerminal = Terminals.isInteractive();
    private final boolean waits;
    private long left;
    private long damaged;

    Receiver(MqConnection link, long count, boolean waits, boolean raw) {
        this.link = link;
        this.left = count;
        this.waits = waits;
        this.raw = raw;
    }

    void fromQueue(String queue) throws IOException {
        List<String> info = link.request(PacketType.JOINQUEUE, queue).words();
        if (info.contains("DEAF=1")) {
            throw new CommandFailure("You may not receive from " + queue + ".");
        }
        if (info.contains("TYPE=WORK")) {
            drawWork(queue);
        } else if (waits) {
            while (left > 0) {
                take(link.read());
            }
        } else {
            throw CommandFailure.usage(
                    "--no-wait is for work queues and the inbox; " + queue + " is a broadcast queue.");
        }
        confirm();
        if (damaged > 0) {
            throw new CommandFailure(damaged + " damaged message(s) were not delivered.");
        }
    }

    private void drawWork(String queue) throws IOException {
        while (left > 0) {
            link.send(
                    PacketType.GETFROMQUEUE,
                    Packet.REQUIRE_ACK,
                    queue + " " + Math.min(left, WORK_AT_ONCE) + (waits ? "" : " NOWAIT"));
            Packet answer = link.readAny();
            while (answer.type() == PacketType.ALTERQUEUE) {
                take(answer);
                answer = link.readAny();
            }
            if (answer.type() == PacketType.ERROR) {
                if (answer.text().startsWith("EEMPTY")) {
                    return;
                }
                throw new CommandFailure(MqConnection.explain(answer));
            }
            takeGranted(Packet.number(answer.text()));
        }
    }

    /** After NOWAIT, an error stands in for each granted message that turned out to be damaged or gone. */
    private void takeGranted(long granted) throws IOException {
        for (long goal = left - granted; left > goal; ) {
            Packet packet = link.readAny();
            if (packet.type() != PacketType.ERROR) {
                take(packet);
            } else if (packet.text().startsWith("EDAMAGED")) {
                Terminals.complain(MqConnection.explain(packet));
                damaged++;
                goal++;
            } else if (packet.text().startsWith("EEMPTY")) {
                goal++;
            } else {
                throw new CommandFailure(MqConnection.explain(packet));
            }
        }
    }

    void fromInbox(int app) throws IOException {
        link.send(PacketType.APPID, 0, "" + app);
        while (left > 0) {
            Packet packet = link.read();
            if (packet.type() == PacketType.PRESENCE && !waits) {
                break;
            }
            take(packet);
        }
        confirm();
    }

    void answersOf(String module, int app, byte[] question) throws IOException {
        link.sendMessage(PacketType.SENDTOCLNT, Packet.REQUIRE_ACK, NameEncoding.escape(module) + " " + app, question)
                .orElseThrow(() -> new CommandFailure("The message is too large."));
        while (left > 0) {
            Packet packet = link.read();
            if (packet.type() == PacketType.ACK && !packet.text().equals("PASSED")) {
                throw new CommandFailure(
                        module + " is a user and not a module, so the message was stored in that inbox.");
            }
            take(packet);
        }
    }

    private void take(Packet packet) throws IOException {
        if (packet.type() == PacketType.ALTERQUEUE) {
            // Joining again fails if the queue has gone, or shows that this user may no longer receive.
            link.send(PacketType.JOINQUEUE, 0, packet.words().get(0));
        } else if (packet.type() == PacketType.QUEUEINFO && packet.words().contains("DEAF=1")) {
            throw new CommandFailure("You may no longer receive from that queue.");
        } else if (packet.type() == PacketType.MSGFROMQUEUE || packet.type() == PacketType.MSGFROMCLNT) {
            print(BinaryCoding.decode(packet.content(2).encoded(), false));
            if (packet.has(Packet.REQUIRE_ACK)) {
                link.acknowledge(packet);
            }
            left--;
        }
    }

    private void print(byte[] body) throws IOException {
        byte[] shown = onTerminal && !raw
                ? MqConnection.visible(new String(body, UTF_8)).getBytes(UTF_8)
                : body;
        byte[] line = raw ? shown : Arrays.copyOf(shown, shown.length + 1);
        if (!raw) {
            line[shown.length] = '\n';
        }
        try {
            output.write(line);
        } catch (IOException closed) {
            confirm();
            throw closed;
        }
    }

    /** A question and its answer, so that the server has had every ACK before the connection ends. */
    private void confirm() throws IOException {
        link.request(PacketType.NOTIFY, "");
    }
}
