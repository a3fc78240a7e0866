package org.simsa.testkit;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Queue;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Client;
import org.simsa.api.Message;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.routing.ClientLink;
import org.simsa.spi.routing.ClientSession;
import org.simsa.spi.routing.JoinRequest;
import org.simsa.spi.routing.Refusal;

/** A client of a {@link TestModule}. It keeps what it is sent until the test takes it. */
public final class TestClient {
    private final TestCore core;
    private final String name;
    private final IntSupplier mid;
    private final Link link;
    private final ClientSession session;

    /** @param mid finds the module, whose MID may change with a restart */
    TestClient(TestCore core, String name, TestJoin how, IntSupplier mid) {
        this.core = core;
        this.name = name;
        this.mid = mid;
        link = new Link(how);
        core.router().connectClient(name, OptionalInt.empty(), mid.getAsInt(), link);
        core.settle();
        if (link.session == null) {
            throw new IllegalStateException(name + " could not join: " + link.refusal);
        }
        session = link.session;
    }

    /** What the module sees as {@link Client#id}. */
    public int id() {
        return session.seating().isHeld() ? session.seating().id() : session.id();
    }

    /**
     * Ends its connection without leaving, as closing a tab does. If the module holds seats, it hears {@code onAway}.
     *
     * @since 1.2
     */
    public void drop() {
        if (isConnected()) {
            session.close(DisconnectReason.PEER_CLOSED);
            core.settle();
        }
    }

    /**
     * Connects the same player to the same room again, as reloading a page does, and returns the new connection.
     *
     * @throws IllegalStateException if the server refuses it
     * @since 1.2
     */
    public TestClient rejoin() {
        drop();
        return new TestClient(core, name, link.how.room(room()), mid);
    }

    /**
     * The name of the room that it is in; empty if the module has none.
     *
     * @since 1.1
     */
    public String room() {
        return session.seating().room();
    }

    /**
     * As {@link #request(String, Object)}, without data.
     *
     * @since 1.1
     */
    public @Nullable Object request(String type) {
        return request(type, null);
    }

    /**
     * Sends a typed message, and returns the reply's data as maps, lists, strings, booleans, integers, longs and doubles.
     * The reply does not show in {@link #received}.
     *
     * @throws IllegalArgumentException with the module's message, if it answers with an error
     * @since 1.1
     */
    public @Nullable Object request(String type, @Nullable Object data) {
        requireLink();
        send(link.typed.request(type, data));
        core.settle(link.typed::hasAnswer);
        return link.typed.takeAnswer();
    }

    /**
     * Its copy of the module's shared fields and of its own views, in the types that {@link #request} returns. The messages that carry it show
     * in {@link #received} too.
     *
     * @since 1.1
     */
    public Map<String, Object> state() {
        core.settle();
        return link.typed.state();
    }

    /**
     * Breaks its link, as bad Wi-Fi does. The module hears {@code onAway}. Messages in both directions wait for {@link
     * #resume}; {@link #leave} stands for never coming back.
     *
     * @since 1.1
     */
    public void dropLink() {
        requireLink();
        link.away = true;
        session.setAway(true);
        core.settle();
    }

    /**
     * Mends the link. The module hears {@code onBack}, and what waited arrives.
     *
     * @since 1.1
     */
    public void resume() {
        link.away = false;
        session.setAway(false);
        link.held.forEach(Runnable::run);
        link.held.clear();
        core.settle();
    }

    private void requireLink() {
        if (link.away) {
            throw new IllegalStateException(session.name() + "'s link is dropped; call resume() first.");
        }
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
        if (message.holdsEnvelopeTag() || message.length() > core.payloadLimit()) {
            throw new IllegalArgumentException(
                    "No client can send this: it holds an envelope tag, or is larger than limit.payload.");
        }
        link.onceLinked(() -> session.send(message.bytes(), 0, message.length()));
        core.settle();
    }

    /** Takes all that has arrived since the last look, as text. */
    public List<String> received() {
        return receivedMessages().stream().map(Message::text).toList();
    }

    /** Takes all that has arrived since the last look. */
    public List<Message> receivedMessages() {
        core.settle();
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
        core.settle(() -> !link.inbox.isEmpty());
        return link.inbox.remove();
    }

    /** False once it has left, or the module has disconnected it or stopped. */
    public boolean isConnected() {
        core.settle();
        return !link.closed;
    }

    /** Disconnects, and returns when the module's {@code onLeave} has run. */
    public void leave() {
        if (isConnected()) {
            session.close(DisconnectReason.QUIT);
            core.settle();
        }
    }

    private static final class Link implements ClientLink {
        private final Queue<Message> inbox = new ArrayDeque<>();
        private @Nullable ClientSession session;
        private String refusal = "";
        private final List<Runnable> held = new ArrayList<>();
        private final TypedInbox typed = new TypedInbox();
        private final TestJoin how;
        private boolean away;
        private boolean closed;

        Link(TestJoin how) {
            this.how = how;
        }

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
            Message message = Message.of(bytes, offset, length);
            onceLinked(() -> {
                if (!typed.takes(message)) {
                    inbox.add(message);
                }
            });
        }

        void onceLinked(Runnable step) {
            if (away) {
                held.add(step);
            } else {
                step.run();
            }
        }

        @Override
        public Optional<String> wantedRoom() {
            return Optional.of(how.roomName);
        }

        @Override
        public Optional<String> secret() {
            return Optional.ofNullable(how.secret);
        }

        @Override
        public JoinRequest request() {
            return new JoinRequest(how.options, how.watches, 0);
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
