package org.simsa.launcher.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Stands in for standard output, and hands on whole lines. They are held back during start-up, so that a failure to
 * start is one line, and later go above the prompt if there is one.
 */
final class ScreenLog extends OutputStream {
    private static final int MAX_HELD_LINES = 1000;
    private static final int MAX_LINE_BYTES = 64 * 1024;

    /** What the ready message sums up. The log file keeps these lines. */
    private static final Pattern ROUTINE =
            Pattern.compile("[\\d:]+ INFO +(deploy: Deployed |router: Module .* is up).*");

    private final ByteArrayOutputStream line = new ByteArrayOutputStream();
    private final List<String> held = new ArrayList<>();
    private @Nullable Consumer<String> screen;

    /** Sends the lines held so far, and all later ones, to this screen. */
    synchronized void showOn(Consumer<String> newScreen) {
        screen = newScreen;
        held.forEach(newScreen);
        held.clear();
    }

    @Override
    public synchronized void write(int b) {
        if (b != '\n' && b != '\r') {
            line.write(b);
        }
        if (b == '\n' || line.size() >= MAX_LINE_BYTES) {
            // An exception's message can carry a user's text, which must not act on the terminal.
            String text = line.toString(UTF_8).replaceAll("[\\p{Cc}&&[^\\t]]", "?");
            line.reset();
            if (screen != null) {
                screen.accept(text);
            } else if (held.size() < MAX_HELD_LINES && !ROUTINE.matcher(text).matches()) {
                held.add(text);
            }
        }
    }
}
