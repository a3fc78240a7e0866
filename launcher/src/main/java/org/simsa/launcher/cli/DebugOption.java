package org.simsa.launcher.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * {@code --debug} or {@code --debug=PORT} on a command line.
 *
 * @param others the command line without it
 */
public record DebugOption(int port, List<String> others) {
    private static final String NAME = "--debug";
    private static final int USUAL_PORT = 5005;
    private static final int HIGHEST_PORT = 65_535;
    private static final Pattern OFFSET = Pattern.compile("(?im)^\\s*port\\.offset\\s*=\\s*(\\S+)");

    /** @param server whether the port offset in the home's settings or the environment counts */
    public static Optional<DebugOption> find(List<String> words, boolean server) throws IOException {
        List<String> others = new ArrayList<>();
        String given = "";
        for (String word : words) {
            if (word.equals(NAME) || word.startsWith(NAME + "=")) {
                given = word;
            } else {
                others.add(word);
            }
        }
        if (given.isEmpty()) {
            return Optional.empty();
        }
        long port = given.equals(NAME)
                ? (long) USUAL_PORT + offset(others, server)
                : number(given.substring(NAME.length() + 1));
        if (port < 1 || port > HIGHEST_PORT) {
            throw CommandFailure.usage("--debug needs a port from 1 to " + HIGHEST_PORT + ", such as --debug=5006.");
        }
        return Optional.of(new DebugOption((int) port, others));
    }

    /** An offset that is no number counts as 0 here; the command itself reports it. */
    private static int offset(List<String> words, boolean server) throws IOException {
        Arguments arguments = new Arguments(words);
        Home home = Home.standard();
        StringBuilder overrides = new StringBuilder();
        while (!arguments.isEmpty()) {
            Optional<String> folder = arguments.option("--home");
            if (folder.isPresent()) {
                home = Home.at(folder.get());
            } else {
                arguments
                        .option("--port-offset")
                        .map(offset -> "port.offset=" + offset)
                        .or(() -> arguments.option("--set"))
                        .ifPresentOrElse(line -> overrides.append('\n').append(line), arguments::next);
            }
        }
        Path file = home.path().resolve("etc/simsa.conf");
        String settings = server && Files.isReadable(file) ? Files.readString(file, ISO_8859_1) : "";
        String variable = System.getenv("SIMSA_PORT_OFFSET");
        String environment = server && variable != null ? "\nport.offset=" + variable : "";
        return OFFSET.matcher(settings + environment + overrides)
                .results()
                .reduce((earlier, later) -> later)
                .map(last -> number(last.group(1)))
                .orElse(0);
    }

    /** 0 for what is no number. */
    private static int number(String text) {
        try {
            return Integer.parseInt(text);
        } catch (NumberFormatException e) {
            return 0;
        }
    }
}
