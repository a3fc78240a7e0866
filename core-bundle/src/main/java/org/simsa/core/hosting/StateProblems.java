package org.simsa.core.hosting;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.simsa.core.storage.KeptStore;
import org.simsa.core.storage.StoredValues;
import org.simsa.spi.Printable;
import org.simsa.spi.admin.ModuleStates;

/** Words what is wrong with one module's state, room by room. */
final class StateProblems {
    private StateProblems() {}

    static List<ModuleStates.Problem> of(HostedModule module) {
        KeptStore store = module.keptStore();
        String ended = module.source() == null ? " The module has ended, so they are lost." : "";
        List<ModuleStates.Problem> problems = new ArrayList<>(unstored(store, ended));

        module.running().flatMap(ModuleInstance::programIfAny).ifPresent(program -> {
            program.unsent()
                    .forEach((room, sentence) ->
                            problems.add(problem(store, room, ModuleStates.Trouble.UNSENT, sentence)));
            program.setAside()
                    .forEach((room, sentence) ->
                            problems.add(problem(store, room, ModuleStates.Trouble.SET_ASIDE, sentence)));
        });
        return problems;
    }

    private static List<ModuleStates.Problem> unstored(KeptStore store, String ending) {
        return store.problems().entrySet().stream()
                .map(room -> problem(store, room.getKey(), ModuleStates.Trouble.UNSTORED, room.getValue() + ending))
                .toList();
    }

    private static ModuleStates.Problem problem(
            KeptStore store, String room, ModuleStates.Trouble trouble, String sentence) {
        return new ModuleStates.Problem(store.name(), trouble, Printable.of(StoredValues.inRoom(room, sentence)));
    }

    /** The first, and how many more there are; empty if there is none. */
    static String summary(List<ModuleStates.Problem> problems) {
        if (problems.isEmpty()) {
            return "";
        }
        return problems.get(0).sentence() + (problems.size() == 1 ? "" : " (And " + (problems.size() - 1) + " more.)");
    }

    /** For a module that has been told to end: a sentence if that loses kept state. */
    static Optional<String> lossOf(HostedModule module) {
        KeptStore store = module.keptStore();
        List<ModuleStates.Problem> unstored = unstored(store, "");

        boolean late = module.running().filter(ModuleInstance::isUnsettled).isPresent();
        if ((unstored.isEmpty() && !late) || !store.isVital()) {
            return Optional.empty();
        }
        return Optional.of(Printable.of(store.name()) + " has lost its kept state since it was last stored: "
                + (unstored.isEmpty() ? "it did not stop in time." : summary(unstored)));
    }
}
