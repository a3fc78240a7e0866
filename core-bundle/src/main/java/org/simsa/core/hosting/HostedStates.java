package org.simsa.core.hosting;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.simsa.api.TypedModule;
import org.simsa.core.delivery.HostServices;
import org.simsa.core.rooms.ModuleProgram;
import org.simsa.core.rooms.RoomTable;
import org.simsa.core.rooms.RoomsProgram;
import org.simsa.core.state.StoredState;
import org.simsa.core.state.bytes.StateBytes;
import org.simsa.core.state.bytes.StateException;
import org.simsa.core.storage.KeptStore;
import org.simsa.core.storage.StoredValues;
import org.simsa.spi.AdminException;
import org.simsa.spi.Names;
import org.simsa.spi.Printable;
import org.simsa.spi.admin.ModuleStates;
import org.simsa.spi.guard.Deadline;
import org.simsa.spi.routing.RoomStatus;

/** Asks the running versions, or else the database, for rooms and kept fields. */
record HostedStates(Collection<HostedModule> modules, HostServices services) implements ModuleStates {
    private static final int MOST_ROOMS = 100;

    private List<ModuleInstance> running() {
        return modules.stream().flatMap(module -> module.running().stream()).toList();
    }

    private Optional<ModuleProgram> programOf(String module) {
        return running().stream()
                .filter(version -> Names.fold(version.source().name()).equals(Names.fold(module)))
                .findFirst()
                .flatMap(ModuleInstance::programIfAny);
    }

    @Override
    public List<Problem> problems() {
        return modules.stream()
                .flatMap(module -> StateProblems.of(module).stream())
                .toList();
    }

    @Override
    public Map<String, List<RoomStatus>> rooms() {
        Map<String, List<RoomStatus>> rooms = new TreeMap<>();
        for (ModuleInstance version : running()) {
            version.programIfAny()
                    .filter(RoomsProgram.class::isInstance)
                    .ifPresent(program -> rooms.put(version.source().name(), program.rooms()));
        }
        return rooms;
    }

    @Override
    public Set<String> typed() {
        return running().stream()
                .filter(version -> version.moduleIfAny()
                        .filter(TypedModule.class::isInstance)
                        .isPresent())
                .map(version -> version.source().name())
                .collect(Collectors.toSet());
    }

    @Override
    public List<KeptField> keptFields(String module, String room) {
        AtomicInteger taken = new AtomicInteger();
        Predicate<String> wanted = name -> room.isEmpty()
                ? taken.incrementAndGet() <= MOST_ROOMS
                : Names.fold(name).equals(Names.fold(room));

        List<KeptField> fields = new ArrayList<>();
        BiConsumer<String, StateBytes> describe = (name, bytes) -> {
            try (bytes) {
                StoredState.read(bytes)
                        .describe()
                        .forEach((field, value) -> fields.add(new KeptField(name, field, value)));
            }
        };
        Optional<ModuleProgram> program = programOf(module);
        StoredValues stored = new StoredValues(module, services.storage());
        try {
            program.ifPresent(live ->
                    live.inspect(wanted).forEach((name, state) -> describe.accept(name, await(state, module, name))));
            Collection<String> others =
                    program.isPresent() ? program.get().setAside().keySet() : stored.rooms();
            others.stream().filter(wanted).forEach(name -> describe.accept(name, stored.read(name)));
        } catch (StateException e) {
            throw new AdminException(Printable.of(module) + ": " + e.getMessage());
        }
        return fields;
    }

    private StateBytes await(CompletableFuture<StateBytes> state, String module, String room) {
        try {
            if (Deadline.await(state, services.startTime())) {
                return state.join();
            }
        } catch (CompletionException failed) {
            if (failed.getCause() instanceof StateException refusal) {
                throw refusal;
            }
        }
        throw new AdminException(Printable.of(module + (room.isEmpty() ? "" : "'s room " + room))
                + " is busy or stuck, or changes its kept fields from another thread.");
    }

    @Override
    public boolean dropStored(String module) {
        KeptStore store = new KeptStore(module, services.storage());
        boolean any = store.removeAll(all -> true);
        requireDropped(store, module);
        modules.stream()
                .filter(known -> known.name().equals(Names.fold(module)))
                .forEach(known -> known.keptStore().forgetProblems());
        return any;
    }

    @Override
    public void dropSetAside(String module, String room) {
        RoomTable table = programOf(module)
                .filter(RoomsProgram.class::isInstance)
                .map(program -> ((RoomsProgram) program).table())
                .orElseThrow(() -> new AdminException(Printable.of(module) + " does not run here with rooms."));
        String name = table.setAside().keySet().stream()
                .filter(known -> Names.fold(known).equals(Names.fold(room)))
                .findFirst()
                .orElseThrow(() -> new AdminException(Printable.of(
                        module + " has set no room '" + room + "' aside, and only such a room can be dropped alone.")));
        KeptStore store = new KeptStore(module, services.storage());
        store.removeAll(name::equals);
        requireDropped(store, module);
        table.endSettingAside(name);
    }

    private void requireDropped(KeptStore store, String module) {
        store.awaitWrites(services.startTime());
        store.problems().values().stream().findFirst().ifPresent(problem -> {
            throw new AdminException(Printable.of(module + "'s stored state was not dropped: " + problem));
        });
    }
}
