package org.simsa.launcher.cli;

import java.io.IOException;

/**
 * One {@code simsa NAME} command. To add one, implement {@link Body} and list it in {@code Main}.
 *
 * @param summary a few words for {@code simsa --help}
 */
public record Subcommand(String name, String summary, Body body) {
    /** A command's work. */
    public interface Body {
        /**
         * Runs with the words after the name, of which {@code --help} may be one.
         *
         * @return the exit code
         * @throws CommandFailure to end with one line on standard error
         */
        int run(Arguments arguments) throws IOException, InterruptedException;
    }
}
