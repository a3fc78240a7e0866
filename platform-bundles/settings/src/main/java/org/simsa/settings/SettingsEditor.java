package org.simsa.settings;

import java.util.List;
import java.util.Optional;

/** Shows and changes the settings. Callable from any thread. */
public interface SettingsEditor {
    /**
     * One setting.
     *
     * @param value the value in force; a placeholder for a secret
     * @param source where the value comes from: {@code default}, the file, an environment variable or a flag
     * @param pending the value that waits for a restart, if there is one
     */
    record Entry(String key, String value, String source, boolean live, Optional<String> pending, String help) {}

    /** Why the server cannot start with these settings, in a sentence; empty if it can. */
    Optional<String> startProblem();

    /** The catalogue's settings in its order, then the modules' own. */
    List<Entry> entries();

    /**
     * One setting.
     *
     * @throws AdminException if the key is unknown, naming the nearest one
     */
    Entry entry(String key);

    /** Whether this key's value must never be shown or logged. */
    boolean isSecret(String key);

    /**
     * Writes a value to the settings file, and applies it if it can apply while the server runs.
     *
     * @return a sentence that says when it applies
     * @throws AdminException if the key is unknown, the value is not allowed, or the file cannot be written
     */
    String set(String key, String value);

    /** Removes a key's value from the settings file, as {@link #set} would add it. */
    String reset(String key);
}
