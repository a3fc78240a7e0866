package org.simsa.core.checks;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import org.simsa.api.Message;
import org.simsa.core.checkfile.CheckLine;

/** What a check talks to. For the check's thread, on which it also tells the {@link CheckState} what comes. */
public interface CheckTarget extends AutoCloseable {
    /** Why this line cannot work here, as a sentence. */
    default Optional<String> problemWith(CheckLine line) {
        return Optional.empty();
    }

    /**
     * Carries out an action or a line of setup, and returns when what follows from it has happened.
     *
     * @param inputs what the module is to read meanwhile
     * @throws CheckFailure if it cannot
     */
    void perform(CheckLine line, List<CheckLine> inputs);

    /** Waits for what may still come, until the condition holds. Returns whether it does. */
    default boolean await(BooleanSupplier condition) {
        return condition.getAsBoolean();
    }

    /** Waits for what may still come, where nothing in particular is expected. */
    default void awaitQuiet() {}

    default Optional<Message> stored(String key) {
        return Optional.empty();
    }

    /** The shared fields as they are, whatever the clients have been sent. */
    default Map<?, ?> sharedFields() {
        return Map.of();
    }

    /** Sends the clients what has changed, and returns the module's fields as lines. No line may follow. */
    default List<String> showFields() {
        return List.of();
    }

    /** It changes while a line that takes long is getting on. Callable from any thread. */
    default long progress() {
        return 0;
    }

    /** The check has passed so far, and is over. */
    default void finish() {}

    @Override
    void close();
}
