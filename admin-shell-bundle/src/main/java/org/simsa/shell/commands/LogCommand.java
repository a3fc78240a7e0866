package org.simsa.shell.commands;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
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
@Component(service = Command.class)
public final class LogCommand extends ServerCommand {
    private static final int USUAL_LINES = 20;
    private static final long POLL_MILLIS = 100;

    private final Path file;
    private final SettingsEditor settings;

    @Activate
    public LogCommand(BundleContext context, @Reference SettingsEditor settings) {
        super(new Help(
                "log",
                "[N|follow|level] [MODULE] [--json]",
                "Shows the log's last lines, follows it, or changes its level.",
                """
                log [N] [MODULE]    the last N lines, or 20; with a module, only its own
                log follow [MODULE] new lines as they come, until Enter
                log level [LEVEL]   show the level, or set it to error, warn, info or debug so that it lasts"""));
        file = Path.of(context.getProperty(Settings.HOME_PROPERTY), "log", "simsa.log");
        this.settings = settings;
    }

    @Override
    public void run(List<String> arguments, Console console) throws InterruptedException {
        List<String> words = new ArrayList<>(arguments);
        words.remove("--module");
        requireArguments(words, 0, 2);
        if (words.indexOf("level") == 0) {
            level(words, console);
            return;
        }
        boolean follows = words.remove("follow") || words.remove("-f");
        Optional<String> count =
                words.stream().filter(word -> word.matches("\\d{1,9}")).findFirst();
        count.ifPresent(words::remove);
        if (words.size() > 1 || words.stream().anyMatch(word -> word.startsWith("-"))) {
            throw usageError();
        }
        Predicate<String> wanted = words.isEmpty() ? line -> true : filterFor(words.get(0));
        if (follows) {
            follow(wanted, console);
        } else {
            printLast(count.map(Integer::parseInt).orElse(USUAL_LINES), new LogTail(file), wanted, console);
        }
    }

    /** A module that has gone may still have lines. */
    private Predicate<String> filterFor(String module) {
        if (findModule(module).isEmpty()
                && new LogTail(file).newLines().stream().noneMatch(new ModuleLogFilter(module))) {
            throw new AdminException("There is no module '" + module + "', and the log names none. "
                    + usageError().getMessage());
        }
        return new ModuleLogFilter(module);
    }

    private void level(List<String> arguments, Console console) {
        String key = LogSettings.LEVEL.key();
        if (arguments.size() == 2) {
            ConfigCommand.set(settings, key, arguments.get(1), console);
        } else {
            console.print(Map.of("level", settings.entry(key).value()));
        }
    }

    private static void printLast(int count, LogTail tail, Predicate<String> wanted, Console console) {
        List<String> lines = tail.newLines().stream().filter(wanted).toList();
        List<String> last = lines.subList(Math.max(0, lines.size() - count), lines.size());
        if (console.wantsJson()) {
            Table table = new Table("line");
            last.forEach(table::add);
            console.print(table);
        } else {
            last.forEach(console::print);
        }
    }

    private void follow(Predicate<String> wanted, Console console) throws InterruptedException {
        if (console.wantsJson()) {
            throw new AdminException("'log follow' has no end, so it cannot be JSON.");
        }
        LogTail tail = new LogTail(file);
        printLast(USUAL_LINES, tail, wanted, console);
        console.followUntilEnter();
        while (!console.isCancelled()) {
            tail.newLines().stream().filter(wanted).forEach(console::print);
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
