package org.simsa.cluster.directory;

import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CompletionStage;
import org.simsa.spi.routing.Directory;

/** The cluster's clients and modules as the router's directory. */
public record SharedDirectory(ClusterClients clients, ClusterModules listings) implements Directory {
    @Override
    public CompletionStage<Optional<Claim>> addClient(String name, OptionalInt key, int mid) {
        return clients.add(name, key, mid)
                .thenApply(granted -> granted.map(holder -> new Claim(holder.id(), name, holder.key())));
    }

    @Override
    public CompletionStage<Optional<Claim>> addPlayer(String name, int mid) {
        return clients.addPlayer(name, mid)
                .thenApply(granted -> granted.map(holder -> new Claim(holder.id(), name, holder.key())));
    }

    @Override
    public void retypeModule(int mid, String type) {
        listings.retype(mid, type);
    }

    @Override
    public void removeClient(int id) {
        clients.remove(id);
    }

    @Override
    public Optional<ClientEntry> client(int id) {
        return clients.withId(id).map(SharedDirectory::entry);
    }

    @Override
    public Optional<ClientEntry> clientAfter(int id) {
        return clients.after(id).map(SharedDirectory::entry);
    }

    @Override
    public boolean clientNameAvailable(String name, OptionalInt key) {
        return clients.nameAvailable(name, key);
    }

    @Override
    public boolean isClientKey(int id, int key) {
        return clients.withId(id).filter(holder -> holder.key() == key).isPresent();
    }

    @Override
    public List<ModuleEntry> modules() {
        return listings.all().stream().map(SharedDirectory::entry).toList();
    }

    @Override
    public Optional<ModuleEntry> module(String name) {
        return listings.named(name).map(SharedDirectory::entry);
    }

    @Override
    public boolean isModuleKey(int mid, int key) {
        return listings.withMid(mid).filter(listing -> listing.key() == key).isPresent();
    }

    @Override
    public CompletionStage<Optional<Claim>> addModule(String name, String type, OptionalInt key) {
        throw new UnsupportedOperationException("in a cluster, a module is listed together with its location");
    }

    /** A module's route on this node has ended. Its listing goes with its last location, wherever that is. */
    @Override
    public void removeModule(int mid) {}

    private static ClientEntry entry(ClusterClients.Holder holder) {
        return new ClientEntry(holder.id(), holder.name(), holder.mid());
    }

    private static ModuleEntry entry(ListedModule listing) {
        return new ModuleEntry(listing.mid(), listing.name(), listing.type());
    }
}
