package org.simsa.e2e.contract;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.UncheckedIOException;
import java.util.List;
import org.simsa.harness.WirePeer;
import org.simsa.modules.upc.wire.Refused;

/** A client on TCP. */
final class WireVisitor implements Visitor {
    private final int port;
    private final String name;
    private final String conack;
    private WirePeer peer;
    private int received;

    WireVisitor(int port, int mid, Joining how) {
        this.port = port;
        this.name = how.name();
        peer = WirePeer.open(port);
        conack = peer.send(how.frame(mid)).read();
        if (!conack.startsWith("<CONACK>")) {
            peer.close();
            throw new Refused(conack);
        }
    }

    @Override
    public int id() {
        return Integer.parseInt(WirePeer.field(conack, conack.contains("<SEAT>") ? "SEAT" : "ID"));
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public String room() {
        return WirePeer.field(conack, "ROOM");
    }

    @Override
    public void send(byte[] payload) {
        peer.send(("<_MSG>" + new String(payload, ISO_8859_1) + "</_MSG>").getBytes(ISO_8859_1));
    }

    @Override
    public void flood(List<String> payloads) {
        new Thread(() -> payloads.forEach(peer::sendMessage), "flood").start();
    }

    @Override
    public byte[] nextBytes() {
        String frame;
        do {
            frame = new String(peer.readBytes(), ISO_8859_1);
        } while (frame.startsWith("<PING>") || frame.startsWith("<ACK>"));
        received++;
        if (frame.startsWith("<_MSG>")) {
            return WirePeer.field(frame, "_MSG").getBytes(ISO_8859_1);
        }
        return (frame.startsWith("<ERROR><REASON>") ? ERROR : frame.equals(WirePeer.QUIT) ? END : frame)
                .getBytes(UTF_8);
    }

    @Override
    public void leave() {
        peer.send(WirePeer.QUIT);
    }

    @Override
    public void dropLink() {
        peer.close();
    }

    @Override
    public void drop() {
        peer.close();
    }

    @Override
    public void resume() {
        peer = WirePeer.open(port)
                .send("<RECONNECT><TOKEN>%s</TOKEN><RECEIVED>%d</RECEIVED></RECONNECT>"
                        .formatted(WirePeer.field(conack, "TOKEN"), received));
        assertThat(peer.read()).startsWith("<RESUMED>");
    }

    @Override
    public void close() {
        try {
            leave();
        } catch (UncheckedIOException e) {
            // It has ended already.
        }
        peer.close();
    }
}
