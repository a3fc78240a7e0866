package org.simsa.spi.routing;

import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CompletionStage;

/**
 * Who is connected: names, ids and keys. Claims complete on the router thread, at once on a single server, and are
 * stages so that a directory shared between servers can ask the others first.
 */
public interface Directory {
    /** A connected client. */
    record ClientEntry(int id, String name, int mid) {}

    /** A registered module. */
    record ModuleEntry(int mid, String name, String type) {}

    /** A granted name, with the id or MID and the key that go with it. */
    record Claim(int id, String name, int key) {}

    /** Claims a client name; empty if it is in use and the key is not its key. */
    CompletionStage<Optional<Claim>> addClient(String name, OptionalInt key, int mid);

    /** Gives a client an id and a key of its own. It is listed under the name, which it does not claim. */
    CompletionStage<Optional<Claim>> addPlayer(String name, int mid);

    /** Claims a module name; empty if it is in use and the key is not its key. */
    CompletionStage<Optional<Claim>> addModule(String name, String type, OptionalInt key);

    /** Changes a module's type, as a new version of it may. */
    void retypeModule(int mid, String type);

    /** Kept state knows clients up to this id, so later ones should get others. A directory may be unable to see to that. */
    default void skipClientIds(int highest) {}

    void removeClient(int id);

    void removeModule(int mid);

    Optional<ClientEntry> client(int id);

    /** The client with the lowest id above this one, so that a long listing can pause and go on. */
    Optional<ClientEntry> clientAfter(int id);

    /** Whether {@link #addClient} would grant this name now. */
    boolean clientNameAvailable(String name, OptionalInt key);

    boolean isClientKey(int id, int key);

    /** By ascending MID. */
    List<ModuleEntry> modules();

    /** The module of this name, in any letter case, with the lowest MID. */
    Optional<ModuleEntry> module(String name);

    boolean isModuleKey(int mid, int key);
}
