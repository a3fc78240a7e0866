package org.simsa.shell.commands;

import java.util.List;
import org.osgi.service.component.annotations.Component;
import org.simsa.console.Command;
import org.simsa.console.Console;
import org.simsa.spi.settings.Values;

/** {@code whois}. */
@Component(service = Command.class)
public final class WhoisCommand extends ServerCommand {
    public WhoisCommand() {
        super(new Help("whois", "[ID...] [--json]", "Shows clients by id or name; 0 or nothing means everyone."));
    }

    @Override
    public void run(List<String> arguments, Console console) {
        List<String> wanted = commaSeparated(arguments);
        print(
                wanted.isEmpty() || wanted.contains("0")
                        ? administration.clients()
                        : wanted.stream()
                                .flatMap(word -> clients(word).stream())
                                .toList(),
                console);
    }

    /** The protocol writes its lists with commas, and people who know it will do so here. */
    static List<String> commaSeparated(List<String> arguments) {
        return Values.listOf(Values.text()).apply(String.join(",", arguments));
    }

    @Override
    public List<String> complete(List<String> arguments) {
        return clientIds();
    }
}
