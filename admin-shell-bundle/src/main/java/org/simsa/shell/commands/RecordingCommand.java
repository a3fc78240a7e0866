package org.simsa.shell.commands;

import java.util.List;
import java.util.Optional;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.simsa.console.Command;
import org.simsa.console.Console;
import org.simsa.spi.AdminException;
import org.simsa.spi.admin.ModuleStatus;
import org.simsa.spi.replay.RecordingSink;
import org.simsa.spi.replay.Recordings;

/** {@code recording}. */
@Component(service = Command.class)
public final class RecordingCommand extends ServerCommand {
    private static final String ALL = "--all";

    @Reference
    private Recordings recordings;

    public RecordingCommand() {
        super(new Help("recording", "MODULE [ROOM] [--all]", "Prints what a room has lived through, as a check.", """
                recording MODULE ROOM  for 'simsa test'. Without a room, the one that was active last
                --all                  also checks what ran on earlier code, which is otherwise there as comments
                Pushed modules are always recorded, and others if the setting record.modules names them."""));
    }

    @Override
    public void run(List<String> words, Console console) {
        List<String> arguments =
                words.stream().filter(word -> !word.equals(ALL)).toList();
        requireArguments(arguments, 1, 2);
        Optional<ModuleStatus> module = findModule(arguments.get(0));
        String name = module.map(ModuleStatus::name).orElse(arguments.get(0));
        recordings
                .read(name, arguments.size() == 2 ? arguments.get(1) : "", words.contains(ALL))
                .orElseThrow(() -> new AdminException(whyNone(name, module)))
                .forEach(console::print);
    }

    private String whyNone(String name, Optional<ModuleStatus> module) {
        if (findPushed(name).isPresent()) {
            return name + " has no recording yet. It gets one when a client has joined it.";
        }
        if (module.isEmpty()) {
            return "There is no module '" + name + "', and no recording under that name.";
        }
        String elsewhere = administration.cluster().isPresent()
                ? " In a cluster, ask the node that runs it; 'modules' says which."
                : "";
        if (!module.get().hosted()) {
            return name
                    + " runs in a program of its own. That is recorded only if it is 'simsa run', record.modules names it, and a client has joined it."
                    + elsewhere;
        }
        return name
                + (RecordingSink.names(recordings.wanted(), name)
                        ? " has no recording yet. It gets one with its next event."
                        : " is not recorded. 'config set record.modules " + name + "' starts that.")
                + elsewhere;
    }
}
