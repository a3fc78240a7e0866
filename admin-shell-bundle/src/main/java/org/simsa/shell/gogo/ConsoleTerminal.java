package org.simsa.shell.gogo;

import java.nio.file.Path;
import java.util.Optional;

/** The way to the person at one console. */
public interface ConsoleTerminal {
    /** For the log, such as {@code console 2}. */
    String name();

    /** Where the console was opened. */
    Path folder();

    void print(String line);

    void printError(String line);

    /** Notes which command runs now. */
    void began(String commandName);

    Optional<String> readSecret(String prompt) throws InterruptedException;

    /** Lets Enter cancel the running command. */
    void follow();

    boolean isCancelled();
}
