package org.simsa.modules.files;

import java.util.Base64;
import java.util.Locale;

/** How far one file has come. It counts the bytes, and holds none. */
final class Transfer {
    /** In chunks. Together they stay near what the server buffers for a client before it slows anyone down. */
    static final int WINDOW = 4;

    /** In bytes, before Base64 makes 64 KiB of them. */
    static final int CHUNK = 48 * 1024;

    private enum Stage {
        OFFERED,
        FLOWING,
        ENDED
    }

    final long number;
    final int sender;
    final int receiver;
    private Stage stage = Stage.OFFERED;
    private long remaining;
    private int unacknowledged;

    Transfer(long number, int sender, int receiver, long size) {
        this.number = number;
        this.sender = sender;
        this.receiver = receiver;
        remaining = size;
    }

    boolean involves(int id) {
        return id == sender || id == receiver;
    }

    int otherThan(int id) {
        return id == sender ? receiver : sender;
    }

    /** Takes one step, and returns the message for the other end. */
    String advance(int from, FileRequest request) throws ProtocolViolation {
        String verb = request.verb();
        String step = tag(verb, number);
        boolean sending = from == sender && stage == Stage.FLOWING;
        boolean inTurn = switch (verb) {
            case "accept" -> from == receiver && stage == Stage.OFFERED;
            case "data", "end" -> sending;
            case "ack" -> from == receiver && unacknowledged > 0;
            case "done" -> from == receiver && stage == Stage.ENDED;
            default -> true;
        };
        ProtocolViolation.unless(inTurn, verb + " came out of turn");
        return switch (verb) {
            case "accept" -> {
                stage = Stage.FLOWING;
                yield step + tag("window", WINDOW) + tag("chunk", CHUNK);
            }
            case "data" -> step + tag("base64", count(request.base64()));
            case "ack" -> {
                unacknowledged--;
                yield step;
            }
            case "end" -> step + tag("sha256", end(request.text("sha256", "")));
            case "cancel" -> step + tag("reason", request.text("reason", "cancelled"));
            default -> step;
        };
    }

    private String count(String base64) throws ProtocolViolation {
        int length;
        try {
            length = Base64.getDecoder().decode(base64).length;
        } catch (IllegalArgumentException e) {
            throw new ProtocolViolation("a chunk is not Base64");
        }
        ProtocolViolation.unless(length > 0 && length <= CHUNK, "a chunk must have 1 to " + CHUNK + " bytes");
        ProtocolViolation.unless(length <= remaining, "more bytes came than were offered");
        ProtocolViolation.unless(unacknowledged < WINDOW, "more than " + WINDOW + " chunks came without an ack");
        remaining -= length;
        unacknowledged++;
        return base64;
    }

    private String end(String sha256) throws ProtocolViolation {
        ProtocolViolation.unless(remaining == 0, "the file ended " + remaining + " bytes short");
        ProtocolViolation.unless(sha256.matches("\\p{XDigit}{64}"), "sha256 must hold 64 hexadecimal digits");
        stage = Stage.ENDED;
        return sha256.toLowerCase(Locale.ROOT);
    }

    static String tag(String name, Object value) {
        return "<" + name + ">" + value + "</" + name + ">";
    }

    /** One line of a snapshot. */
    String save() {
        return number + " " + sender + " " + receiver + " " + remaining + " " + unacknowledged + " " + stage;
    }

    static Transfer load(String line) {
        String[] words = line.split(" ", -1);
        Transfer transfer = new Transfer(
                Long.parseLong(words[0]),
                Integer.parseInt(words[1]),
                Integer.parseInt(words[2]),
                Long.parseLong(words[3]));
        transfer.unacknowledged = Integer.parseInt(words[4]);
        transfer.stage = Stage.valueOf(words[5]);
        return transfer;
    }
}
