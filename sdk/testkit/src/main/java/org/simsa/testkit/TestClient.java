package org.simsa.testkit;

import java.util.ArrayDeque;
import java.util.List;
import java.util.OptionalInt;
import java.util.Queue;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Client;
import org.simsa.api.Message;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.routing.ClientLink;
import org.simsa.spi.routing.ClientSession;
import org.simsa.spi.routing.Refusal;

/** A client of a {@link TestModule}. It keeps what it is sent until the test takes it. */
public final class TestClient {
    private final TestCore engine;
    private final Link link = new Link();
    private final ClientSession session;

    TestClient(TestCore engine, String name, int mid) {
        this.engine = engine;
        engine.router().connectClient(name, OptionalInt.empty(), mid, link);
        engine.settle();
        if (link.session == null) {
            throw new IllegalStateException(name + " could not join: " + link.refusal);
        }
        session = link.session;
    }

    /** What the module sees as {@link Client#id}. */
    public int id() {
        return session.id();
    }

    /** Sends text as UTF-8, as {@link #send(Message)} does. */
    public void send(String text) {
        send(Message.of(text));
    }

    /**
     * Sends a message, and returns when it has been handled.
     *
     * @throws IllegalArgumentException if the server would refuse it: too large, or holding an envelope tag
     * @throws IllegalStateException if this client is no longer connected
     */
    public void send(Message message) {
        if (!isConnected()) {
            throw new IllegalStateException(session.name() + " is not connected.");
        }
        if (message.holdsEnvelopeTag() || message.length() > engine.payloadLimit()) {
            throw new IllegalArgumentException(
                    "No client can send this: it holds an envelope tag, or is larger than limit.payload.");
        }
        session.send(message.bytes(), 0, message.length());
        engine.settle();
    }

    /** Takes all that has arrived since the last look, as text. */
    public List<String> received() {
        return receivedMessages().stream().map(Message::text).toList();
    }

    /** Takes all that has arrived since the last look. */
    public List<Message> receivedMessages() {
        engine.settle();
        List<Message> taken = List.copyOf(link.inbox);
        link.inbox.clear();
        return taken;
    }

    /**
     * Takes the next message, waiting in real time if need be: for a module that answers from a thread of its own.
     *
     * @throws ModuleFailure if none comes
     */
    public Message awaitMessage() {
        engine.settle(() -> !link.inbox.isEmpty());
        return link.inbox.remove();
    }

    /** False once it has left, or the module has disconnected it or stopped. */
    public boolean isConnected() {
        engine.settle();
        return !link.closed;
    }

    /** Disconnects, and returns when the module's {@code onLeave} has run. */
    public void leave() {
        if (isConnected()) {
            session.close(DisconnectReason.QUIT);
            engine.settle();
        }
    }

    private static final class Link implements ClientLink {
        private final Queue<Message> inbox = new ArrayDeque<>();
        private @Nullable ClientSession session;
        private String refusal = "";
        private boolean closed;

        @Override
        public String address() {
            return "127.0.0.1";
        }

        @Override
        public String transport() {
            return "tcp";
        }

        @Override
        public void accepted(ClientSession granted) {
            session = granted;
        }

        @Override
        public void refused(Refusal why) {
            refusal = why.reason();
        }

        @Override
        public void deliver(byte[] bytes, int offset, int length) {
            inbox.add(Message.of(bytes, offset, length));
        }

        /** The test hears of it as a {@link ModuleFailure}, with the exception itself. */
        @Override
        public void moduleFailed(String reason) {}

        /** Each message is handled before the next is sent, so there is nothing to hold back. */
        @Override
        public void setPaused(boolean paused) {}

        @Override
        public void closed(DisconnectReason reason) {
            closed = true;
        }
    }
}
