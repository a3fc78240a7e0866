package org.simsa.shell.commands;

import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Picks the log's lines that name a module, with the lines that continue them. It is given every line, in order. */
final class ModuleLogFilter implements Predicate<String> {
    private static final Pattern ENTRY = Pattern.compile("[\\d-]{10} [\\d:.]+ \\w+ +(\\S+): (.*)");

    private final Pattern asSubject;
    private final Pattern asWord;
    private boolean inWantedEntry;

    ModuleLogFilter(String module) {
        int flags = Pattern.CASE_INSENSITIVE | Pattern.UNICODE_CHARACTER_CLASS;
        asSubject = Pattern.compile("^(Module )?" + Pattern.quote(module) + "[: ]", flags);
        asWord = Pattern.compile("(?<![\\w-])" + Pattern.quote(module) + "(?![\\w-])", flags);
    }

    @Override
    public boolean test(String line) {
        Matcher entry = ENTRY.matcher(line);
        if (entry.matches()) {
            // What one module prints may mention another.
            inWantedEntry = (entry.group(1).equals("module") ? asSubject : asWord)
                    .matcher(entry.group(2))
                    .find();
        }
        return inWantedEntry;
    }
}
