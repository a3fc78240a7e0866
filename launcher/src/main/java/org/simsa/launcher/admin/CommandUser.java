package org.simsa.launcher.admin;

import java.io.IOException;
import java.util.Optional;

/** Whoever gives the commands, as a running command sees them. */
interface CommandUser {
    void print(String line);

    void printError(String line);

    /** Reads a line without showing it; empty if the operator gave none. */
    Optional<String> readSecret(String prompt) throws IOException;

    /** Whether Enter was pressed. Does not wait. */
    boolean pressedEnter() throws IOException;
}
