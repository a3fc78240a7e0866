package org.simsa.core.hosting;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.simsa.api.TypedModule;
import org.simsa.core.state.StateException;
import org.simsa.core.state.StoredState;
import org.simsa.spi.AdminException;
import org.simsa.spi.Names;
import org.simsa.spi.Printable;
import org.simsa.spi.admin.ModuleStates;
import org.simsa.spi.guard.Deadline;
import org.simsa.spi.routing.RoomStatus;

/** Asks the running versions, or else the database, for rooms and kept fields. */
record HostedStates(Supplier<List<ModuleInstance>> running, HostServices services) implements ModuleStates {
    private static final int MOST_ROOMS = 100;

    @Override
    public Map<String, List<RoomStatus>> rooms() {
        Map<String, List<RoomStatus>> rooms = new TreeMap<>();
        for (ModuleInstance version : running.get()) {
            version.programIfAny()
                    .filter(RoomsProgram.class::isInstance)
                    .ifPresent(program -> rooms.put(version.source().name(), program.rooms()));
        }
        return rooms;
    }

    @Override
    public Set<String> typed() {
        return running.get().stream()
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
        try {
            Map<String, byte[]> states = running.get().stream()
                    .filter(version -> Names.fold(version.source().name()).equals(Names.fold(module)))
                    .findFirst()
                    .flatMap(ModuleInstance::programIfAny)
                    .map(program -> live(program, module, wanted))
                    .orElseGet(() -> stored(module, wanted));
            states.forEach((name, state) -> StoredState.read(state)
                    .describe()
                    .forEach((field, value) -> fields.add(new KeptField(name, field, value))));
        } catch (StateException e) {
            throw new AdminException(Printable.of(module) + ": " + e.getMessage());
        }
        return fields;
    }

    private Map<String, byte[]> live(ModuleProgram program, String module, Predicate<String> wanted) {
        Map<String, byte[]> states = new LinkedHashMap<>();
        program.inspect(wanted).forEach((room, state) -> {
            if (!Deadline.await(state, services.startTime()) || state.isCompletedExceptionally()) {
                throw new AdminException(Printable.of(module + (room.isEmpty() ? "" : "'s room " + room))
                        + " is busy or stuck, or changes its kept fields from another thread.");
            }
            states.put(room, state.join());
        });
        return states;
    }

    private Map<String, byte[]> stored(String module, Predicate<String> wanted) {
        Map<String, byte[]> states = new KeptStore(module, services.storage(), true).readByRoom();
        states.keySet().removeIf(wanted.negate());
        return states;
    }

    @Override
    public boolean dropStored(String module) {
        KeptStore store = new KeptStore(module, services.storage(), true);
        boolean any = store.removeAll();
        if (!store.awaitWrites(services.startTime()) || !store.problem().isEmpty()) {
            throw new AdminException(Printable.of(module + "'s stored state was not dropped. " + store.problem()));
        }
        return any;
    }
}
