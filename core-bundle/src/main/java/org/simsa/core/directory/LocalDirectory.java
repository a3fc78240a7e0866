package org.simsa.core.directory;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.IntUnaryOperator;
import org.simsa.spi.Names;
import org.simsa.spi.routing.Directory;

/** Keeps the directory in this server's memory. */
public final class LocalDirectory implements Directory {
    private final NameSpace clientNames = new NameSpace();
    private final NameSpace moduleNames = new NameSpace();
    private final NavigableMap<Integer, ClientEntry> clients = new TreeMap<>();
    private final NavigableMap<Integer, ModuleEntry> modules = new TreeMap<>();
    /** By id, the keys of the clients that claim no name. */
    private final Map<Integer, Integer> playerKeys = new HashMap<>();

    private final MidTable mids;
    private int lastClientId;

    /** The named modules will get MIDs 1, 2 and so on. */
    public LocalDirectory(List<String> firstModules) {
        this(new MidTable());
        mids.putFirst(firstModules);
    }

    public LocalDirectory(MidTable mids) {
        this.mids = mids;
    }

    @Override
    public CompletionStage<Optional<Claim>> addClient(String name, OptionalInt key, int mid) {
        if (!clientNames.available(name, key)) {
            return CompletableFuture.completedStage(Optional.empty());
        }
        return add(name, mid, id -> clientNames.hold(name));
    }

    @Override
    public CompletionStage<Optional<Claim>> addPlayer(String name, int mid) {
        return add(name, mid, id -> playerKeys.computeIfAbsent(id, first -> clientNames.newKey()));
    }

    private CompletionStage<Optional<Claim>> add(String name, int mid, IntUnaryOperator keyOfId) {
        if (lastClientId == Integer.MAX_VALUE) {
            return CompletableFuture.failedStage(new IllegalStateException("all client ids are used up"));
        }
        int id = ++lastClientId;
        clients.put(id, new ClientEntry(id, name, mid));
        return CompletableFuture.completedStage(Optional.of(new Claim(id, name, keyOfId.applyAsInt(id))));
    }

    @Override
    public CompletionStage<Optional<Claim>> addModule(String name, String type, OptionalInt key) {
        if (!moduleNames.available(name, key)) {
            return CompletableFuture.completedStage(Optional.empty());
        }
        int mid = mids.assign(Names.fold(name), modules::containsKey);
        modules.put(mid, new ModuleEntry(mid, name, type));
        return CompletableFuture.completedStage(Optional.of(new Claim(mid, name, moduleNames.hold(name))));
    }

    @Override
    public void retypeModule(int mid, String type) {
        modules.computeIfPresent(mid, (same, entry) -> new ModuleEntry(mid, entry.name(), type));
    }

    @Override
    public void skipClientIds(int highest) {
        // Each run is left at least half of all ids.
        if (highest < Integer.MAX_VALUE / 2) {
            lastClientId = Math.max(lastClientId, highest);
        }
    }

    @Override
    public void removeClient(int id) {
        ClientEntry entry = clients.remove(id);
        if (entry != null && playerKeys.remove(id) == null) {
            clientNames.release(entry.name());
        }
    }

    @Override
    public void removeModule(int mid) {
        ModuleEntry entry = modules.remove(mid);
        if (entry != null) {
            moduleNames.release(entry.name());
        }
    }

    @Override
    public Optional<ClientEntry> client(int id) {
        return Optional.ofNullable(clients.get(id));
    }

    @Override
    public Optional<ClientEntry> clientAfter(int id) {
        return Optional.ofNullable(clients.higherEntry(id)).map(Map.Entry::getValue);
    }

    @Override
    public boolean clientNameAvailable(String name, OptionalInt key) {
        return clientNames.available(name, key);
    }

    @Override
    public boolean isClientKey(int id, int key) {
        ClientEntry entry = clients.get(id);
        Integer own = playerKeys.get(id);
        return own != null ? own == key : entry != null && clientNames.isKey(entry.name(), key);
    }

    @Override
    public List<ModuleEntry> modules() {
        return List.copyOf(modules.values());
    }

    @Override
    public Optional<ModuleEntry> module(String name) {
        String folded = Names.fold(name);
        return modules.values().stream()
                .filter(entry -> Names.fold(entry.name()).equals(folded))
                .findFirst();
    }

    @Override
    public boolean isModuleKey(int mid, int key) {
        ModuleEntry entry = modules.get(mid);
        return entry != null && moduleNames.isKey(entry.name(), key);
    }
}
