package org.simsa.core;

import java.util.Comparator;
import java.util.List;
import org.simsa.spi.Names;
import org.simsa.spi.RunningModules;
import org.simsa.spi.admin.Administration;
import org.simsa.spi.admin.ModuleStatus;

/** The modules that have a MID. */
record ListedModules(Administration administration) implements RunningModules {
    @Override
    public boolean contains(String name) {
        return names().stream().anyMatch(listed -> Names.fold(listed).equals(Names.fold(name)));
    }

    @Override
    public List<String> names() {
        return administration.modules().stream()
                .filter(module -> module.mid() > 0)
                .sorted(Comparator.comparingInt(ModuleStatus::mid))
                .map(ModuleStatus::name)
                .toList();
    }
}
