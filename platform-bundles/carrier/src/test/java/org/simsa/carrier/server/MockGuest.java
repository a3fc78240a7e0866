package org.simsa.carrier.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.List;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.routing.ClientLink;
import org.simsa.spi.routing.ClientSession;
import org.simsa.spi.routing.Refusal;
import org.simsa.spi.routing.Router;

/** A client that connects at once, and writes down what it is given. */
final class MockGuest implements ClientLink {
    final List<String> heard = new ArrayList<>();
    ClientSession session;
    boolean paused;

    MockGuest(Router router, String name, String module) {
        router.connectGuest(name, module, this);
    }

    int id() {
        return session.id();
    }

    void send(String text) {
        byte[] bytes = text.getBytes(UTF_8);
        session.send(bytes, 0, bytes.length);
    }

    @Override
    public String address() {
        return "192.0.2.1";
    }

    @Override
    public String transport() {
        return "tcp";
    }

    @Override
    public void accepted(ClientSession accepted) {
        session = accepted;
    }

    @Override
    public void refused(Refusal refusal) {
        heard.add("refused: " + refusal.reason());
    }

    @Override
    public void deliver(byte[] bytes, int offset, int length) {
        heard.add(new String(bytes, offset, length, UTF_8));
    }

    @Override
    public void moduleFailed(String reason) {
        heard.add("failed: " + reason);
    }

    @Override
    public void setPaused(boolean nowPaused) {
        paused = nowPaused;
    }

    @Override
    public void closed(DisconnectReason reason) {
        heard.add("closed: " + reason.label());
    }
}
