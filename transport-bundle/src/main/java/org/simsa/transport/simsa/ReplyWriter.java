package org.simsa.transport.simsa;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.List;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.Names;
import org.simsa.spi.routing.Refusal;
import org.simsa.transport.connection.PeerChannel;
import org.simsa.transport.connection.ResumableChannel;

/** Writes the server's own frames to one peer. */
record ReplyWriter(PeerChannel peer, FrameStyle dialect) {
    /** A frame with children, given as tag, value, tag, value and so on. */
    void frame(String tag, Object... tagsAndValues) {
        StringBuilder children = new StringBuilder();
        for (int i = 0; i < tagsAndValues.length; i += 2) {
            children.append(dialect.value(tagsAndValues[i].toString(), tagsAndValues[i + 1]));
        }
        line(dialect.parent(tag, children.toString()));
    }

    void value(String tag, Object value) {
        line(dialect.value(tag, value));
    }

    void error(String reason) {
        frame("ERROR", "REASON", reason);
    }

    /** One ERROR with each offending field, and a REASON wherever the fields alone would leave the peer guessing. */
    void refusal(Refusal refusal, String name, String mid) {
        List<Object> fields = new ArrayList<>();
        if (refusal.name()) {
            fields.addAll(List.of("NAME", name));
        }
        if (refusal.mid()) {
            fields.addAll(List.of("MID", mid));
        }
        if (fields.isEmpty() || Names.problemWithName(name).isPresent()) {
            fields.addAll(List.of("REASON", refusal.reason()));
        }
        refuseWith(fields.toArray());
    }

    void refuseWith(Object... tagsAndValues) {
        frame("ERROR", tagsAndValues);
        quit(DisconnectReason.REFUSED);
    }

    void quit(DisconnectReason reason) {
        // A protocol error has been explained already, more exactly than its reason could.
        if (reason.isFault() && reason != DisconnectReason.PROTOCOL_ERROR) {
            error(reason.sentence());
        }
        if (peer instanceof ResumableChannel) {
            value("ENDED", reason.label());
        }
        line(dialect.value("COMMAND", "QUIT"));
        peer.finish(reason);
    }

    private void line(String frame) {
        byte[] bytes = frame.getBytes(UTF_8);
        peer.send(dialect.line, bytes, 0, bytes.length);
    }
}
