package org.simsa.api;

import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CompletionStage;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.osgi.annotation.versioning.ProviderType;

/**
 * What the server offers a module, handed to {@link SimsaModule#onStart}. Safe to call from any thread. Whatever was
 * set up through it, alarms aside, ends when this version of the module stops. Implemented by the server alone.
 *
 * <p>The sending methods wait and refuse as {@link Client#send(Message)} does.
 */
@ProviderType
public interface ModuleContext {
    /** The module's name. */
    String name();

    /** The clients by ascending id, as a copy. Those who are away count, and watchers do not. */
    List<Client> clients();

    /** The one of {@link #clients} with this id. */
    Optional<Client> client(int id);

    /** Sends to every client. */
    void broadcast(Message message);

    /** Sends text to every client. */
    default void broadcast(String text) {
        broadcast(Message.of(text));
    }

    /** Sends to every client but one. */
    void broadcastExcept(Client skipped, Message message);

    /** Sends text to every client but one. */
    default void broadcastExcept(Client skipped, String text) {
        broadcastExcept(skipped, Message.of(text));
    }

    /**
     * Sends a typed message to every client, as {@link Client#send(String, Object)} does.
     *
     * @since 1.1
     */
    default void broadcast(String type, @Nullable Object data) {
        throw new UnsupportedOperationException("Only the server implements this");
    }

    /**
     * Sends a typed message to every client but one.
     *
     * @since 1.1
     */
    default void broadcastExcept(Client skipped, String type, @Nullable Object data) {
        throw new UnsupportedOperationException("Only the server implements this");
    }

    /**
     * The room that this context is for.
     *
     * @throws IllegalStateException if the module's class lacks {@link Rooms}
     * @since 1.1
     */
    default Room room() {
        throw new IllegalStateException("this module has no rooms; put @Rooms on its class");
    }

    /**
     * The time of the event that is being handled: when the message arrived, or the timer came due. It stands still
     * during a callback, and never goes back.
     *
     * @since 1.2
     */
    default Instant now() {
        throw new UnsupportedOperationException("Only the server implements this");
    }

    /**
     * Random numbers from the host, which a player cannot foresee. Each room has its own. In the testkit they are the
     * same in every run.
     *
     * @since 1.2
     */
    default Random random() {
        throw new UnsupportedOperationException("Only the server implements this");
    }

    /** Sends to some clients, each at most once. Cheaper than a loop, since the message is copied only once. */
    void send(Collection<? extends Client> clients, Message message);

    /** Runs the task once, on the module's thread. With a zero delay it hands work over from a thread of your own. */
    Scheduled after(Duration delay, Runnable task);

    /** Runs the task once a period, on the module's thread. Ticks missed by a busy module are skipped. */
    Scheduled every(Duration period, Runnable task);

    /**
     * Calls the {@link Alarm} method of this name once, the delay after {@link #now}. Setting it again moves it. Unlike a
     * timer it outlasts swaps and restarts; one that came due meanwhile rings at the start. It ends with its room.
     *
     * @throws IllegalArgumentException if there is no such method, or the delay is longer than 3,650 days
     * @since 1.2
     */
    default void alarm(String name, Duration delay) {
        throw new UnsupportedOperationException("Only the server implements this");
    }

    /**
     * Calls off the alarm, if it is set.
     *
     * @throws IllegalArgumentException if there is no such {@link Alarm} method
     * @since 1.2
     */
    default void cancelAlarm(String name) {
        throw new UnsupportedOperationException("Only the server implements this");
    }

    /**
     * Runs the callback on the module's thread when the work is done, with its result or its failure (the other is
     * {@code null}). A replacement or stop waits for such callbacks, for up to {@code module.start-time}.
     */
    <T> void whenDone(CompletionStage<T> work, BiConsumer<@Nullable T, @Nullable Throwable> callback);

    /**
     * Connects to another module, hosted or alien, as its client. It may be sent to at once. If there is no such
     * module, the listener's {@code onClose} says so.
     *
     * <p>A new version that asks in {@code onStart} for the same module and client name takes over the old version's
     * connection, with the answers that are on their way.
     *
     * @param clientName the name to appear under; a number is added if it is in use
     * @throws IllegalArgumentException if the client name is not a valid name
     * @throws IllegalStateException if this version already has that connection open, or 10,000 others
     */
    ModuleConnection connect(String moduleName, String clientName, ModuleConnection.Listener listener);

    /**
     * As {@link #connect(String, String, ModuleConnection.Listener)}, to the room of this name, or with an empty name to
     * any. The connection is a {@linkplain Client#player player}: the same one whenever this module, or this room of it,
     * connects under this client name. So it can take a held seat back after a restart, and {@link
     * ModuleConnection#close} gives that up. Where seats are held, a client name that the room has already is refused.
     *
     * @throws IllegalArgumentException if the client name or the room is not a valid name
     * @since 1.2
     */
    default ModuleConnection connect(
            String moduleName, String clientName, String room, ModuleConnection.Listener listener) {
        throw new UnsupportedOperationException("Only the server implements this");
    }

    /** The current value of {@code module.NAME.KEY} in the server's settings, where NAME is this module's name. */
    Optional<String> setting(String key);

    /** This module's own values, which outlast swaps and restarts. */
    Store store();

    /** Writes to the server's log under this module's name. */
    Log log();
}
