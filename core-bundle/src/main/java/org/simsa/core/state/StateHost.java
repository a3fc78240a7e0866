package org.simsa.core.state;

import java.util.Map;
import java.util.Optional;
import org.simsa.api.Client;

/** What kept fields may refer to, and is not copied but belongs to each version. */
public interface StateHost {
    /** By names that are stored: the module itself, its context, and what that hands out. */
    Map<String, Object> ownObjects();

    /** The name of one more such object. It is asked only of what could not be stored otherwise. */
    default Optional<String> nameOf(Object value) {
        return Optional.empty();
    }

    default Optional<Object> named(String name) {
        return Optional.ofNullable(ownObjects().get(name));
    }

    /** One of the JDK's collections or values is being written. */
    default void writing(Object value) {}

    boolean isConnected(Client client);

    /** The connected client of the module with this id. */
    Optional<Client> client(int id);

    /** The one with this id among the object's own, which may be a held seat. */
    default Optional<Client> ownClient(int id) {
        return Optional.empty();
    }

    /** The state knows clients with ids up to this one, from a run that may have ended. */
    default void idsAreTaken(int highest) {}
}
