package org.simsa.transport.simsa;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.simsa.carrier.server.RemoteHosts;
import org.simsa.net.admin.NameOwners;
import org.simsa.spi.Names;
import org.simsa.spi.routing.Directory;
import org.simsa.spi.routing.Refusal;
import org.simsa.transport.connection.Connection;
import org.simsa.transport.connection.Conversation;

/** Decides whether an alien module may register, and under which name. For the router thread. */
public final class ModuleAdmission {

    private final ModuleSecret secret;
    final RemoteHosts hosts;
    private volatile @Nullable NameOwners owners;

    public ModuleAdmission(ModuleSecret secret, RemoteHosts hosts) {
        this.secret = secret;
        this.hosts = hosts;
    }

    public Conversation open(Connection connection) {
        return new ModuleConversation(connection, this);
    }

    /** Callable from any thread. */
    public void setOwners(@Nullable NameOwners current) {
        owners = current;
    }

    /** As {@link NameOwners#isUndecided}. */
    boolean isUndecided(String given) {
        NameOwners known = owners;
        return known != null && known.isUndecided(given);
    }

    /** Whether the answer to this {@code SECRET} would tell a guesser anything. */
    boolean isGuess(String given) {
        return secret.isRequired() || isToken(given);
    }

    /** A token that was reset is refused even where no secret is needed, so that its holder finds out. */
    boolean accepts(String given) {
        return ownerOf(given).isPresent() || (secret.accepts(given) && (secret.isRequired() || !isToken(given)));
    }

    /** An owner's modules get the owner's prefix. */
    String listedName(String name, String given) {
        return ownerOf(given)
                .filter(holder -> ownerOfModule(name).isEmpty())
                .map(holder -> holder + ":" + name)
                .orElse(name);
    }

    Optional<Refusal> refusal(String listedName, String given, Directory directory) {
        NameOwners known = owners;
        Optional<String> holder = ownerOf(given);
        Optional<String> entitled = ownerOfModule(listedName);
        if (!entitled.equals(holder)) {
            return Optional.of(Refusal.because(entitled.map(other ->
                            "names that start with " + other + ": are reserved for whoever has that student's token")
                    .orElse("this student is no longer in the class")));
        }
        boolean full = known != null
                && holder.isPresent()
                && directory.modules().stream()
                                .filter(module ->
                                        known.ownerOfModule(module.name()).equals(holder))
                                // One that stands in for a pushed module adds none.
                                .filter(module -> !Names.fold(module.name()).equals(Names.fold(listedName)))
                                .count()
                        >= known.mostModules();
        return full
                ? Optional.of(Refusal.because(holder.get() + " has all the modules that one student may have"))
                : Optional.empty();
    }

    private boolean isToken(String given) {
        NameOwners known = owners;
        return known != null && known.isToken(given);
    }

    Optional<String> ownerOf(String given) {
        return Optional.ofNullable(owners).flatMap(known -> known.ownerOfToken(given));
    }

    private Optional<String> ownerOfModule(String name) {
        return Optional.ofNullable(owners).flatMap(known -> known.ownerOfModule(name));
    }
}
