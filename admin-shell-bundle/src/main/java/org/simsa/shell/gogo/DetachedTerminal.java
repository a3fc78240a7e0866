package org.simsa.shell.gogo;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.file.Path;
import java.util.Optional;
import org.simsa.spi.AdminException;

/** Stands for a Gogo session that some other bundle opened, which has the standard streams and nothing else. */
final class DetachedTerminal implements ConsoleTerminal {
    @Override
    public String name() {
        return "a Gogo session";
    }

    @Override
    public Path folder() {
        return Path.of("").toAbsolutePath();
    }

    @Override
    public void print(String line) {
        // Gogo points System.out at each thread's own pipe. Writing bytes keeps the text whole in any locale.
        System.out.writeBytes((line + "\n").getBytes(UTF_8));
        System.out.flush();
    }

    @Override
    public void printError(String line) {
        System.err.println(line);
    }

    @Override
    public void began(String commandName) {}

    @Override
    public Optional<String> readSecret(String prompt) {
        return Optional.empty();
    }

    @Override
    public void follow() {
        throw new AdminException("This command needs a SIMSA console; use 'simsa admin'.");
    }

    @Override
    public boolean isCancelled() {
        return true;
    }
}
