package org.simsa.shell.commands;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.simsa.console.Command;
import org.simsa.console.Console;
import org.simsa.console.Table;
import org.simsa.settings.SettingsEditor;
import org.simsa.settings.catalogue.LogSettings;
import org.simsa.spi.AdminException;
import org.simsa.spi.settings.Settings;

/** {@code log}. */
@Component
public final class LogCommand implements Command {
    private static final int USUAL_LINES = 20;
    private static final long POLL_MILLIS = 100;

    private final Path file;
    private final SettingsEditor settings;

    @Activate
    public LogCommand(BundleContext context, @Reference SettingsEditor settings) {
        file = Path.of(context.getProperty(Settings.HOME_PROPERTY), "log", "simsa.log");
        this.settings = settings;
    }

    @Override
    public Help help() {
        return new Help(
                "log",
                "[N|follow|level] [--json]",
                "Shows the log's last lines, follows it, or changes its level.",
                """
                log [N]             the last N lines, or 20
                log follow          new lines as they come, until Enter
                log level [LEVEL]   show the level, or set it to error, warn, info or debug so that it lasts""");
    }

    @Override
    public void run(List<String> arguments, Console console) throws InterruptedException {
        String first = arguments.isEmpty() ? String.valueOf(USUAL_LINES) : arguments.get(0);
        requireArguments(arguments, 0, first.equals("level") ? 2 : 1);
        switch (first) {
            case "level" -> level(arguments, console);
            case "follow", "-f" -> follow(console);
            default ->
                printLast(ArgumentLookup.number(first).orElseThrow(this::usageError), new LogTail(file), console);
        }
    }

    private void level(List<String> arguments, Console console) {
        String key = LogSettings.LEVEL.key();
        if (arguments.size() == 2) {
            ConfigCommand.set(settings, key, arguments.get(1), console);
        } else {
            console.print(Map.of("level", settings.entry(key).value()));
        }
    }

    private static void printLast(int count, LogTail tail, Console console) {
        List<String> lines = tail.newLines();
        List<String> last = lines.subList(Math.max(0, lines.size() - count), lines.size());
        if (console.wantsJson()) {
            Table table = new Table("line");
            last.forEach(table::add);
            console.print(table);
        } else {
            last.forEach(console::print);
        }
    }

    private void follow(Console console) throws InterruptedException {
        if (console.wantsJson()) {
            throw new AdminException("'log follow' has no end, so it cannot be JSON.");
        }
        LogTail tail = new LogTail(file);
        printLast(USUAL_LINES, tail, console);
        console.followUntilEnter();
        while (!console.isCancelled()) {
            tail.newLines().forEach(console::print);
            Thread.sleep(POLL_MILLIS);
        }
    }

    @Override
    public List<String> complete(List<String> arguments) {
        if (arguments.equals(List.of("level"))) {
            return List.of("error", "warn", "info", "debug");
        }
        return arguments.isEmpty() ? List.of("follow", "level") : List.of();
    }
}
