package org.simsa.e2e.contract;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.stream.Stream;

/** A client of a module. Reading waits, and throws if nothing comes. */
interface Visitor {
    /** What {@link #next} gives for the news that the module threw. */
    String ERROR = "(error)";

    /** What {@link #next} gives when the server has ended the connection. */
    String END = "(end)";

    /** The server did not let a client in; the message has its reason. */
    final class Refused extends RuntimeException {
        private static final long serialVersionUID = 1L;

        Refused(String reason) {
            super(reason);
        }
    }

    int id();

    String name();

    String room();

    void send(byte[] payload);

    /** Sends them as fast as the server takes them, without keeping the caller from reading. */
    void flood(List<String> payloads);

    byte[] nextBytes();

    /** Says goodbye, and does not wait for an answer. */
    void leave();

    void dropLink();

    /** Ends the connection without a goodbye. It must not be resumable. */
    void drop();

    void resume();

    /** Ends the client, in whatever state it is. */
    void close();

    default Visitor send(String... payloads) {
        Stream.of(payloads).forEach(payload -> send(payload.getBytes(UTF_8)));
        return this;
    }

    default String next() {
        return new String(nextBytes(), UTF_8);
    }

    default List<String> next(int count) {
        return Stream.generate(this::next).limit(count).toList();
    }

    default String ask(String payload) {
        return send(payload).next();
    }
}
