package org.simsa.net.admin;

import java.util.Optional;

/**
 * Reserves the module names that start with {@code OWNER:} for whoever has that owner's token. Register it as a service.
 * It is called on the router thread, so it must not block.
 */
public interface NameOwners {

    /** Whether this {@code SECRET} may be a token, while the owners are not known yet. */
    default boolean isUndecided(String secret) {
        return false;
    }

    /** Whether this {@code SECRET} has the form of a token, valid or not. */
    boolean isToken(String secret);

    Optional<String> ownerOfToken(String token);

    /** Empty for a name that is not reserved. */
    Optional<String> ownerOfModule(String name);

    /** How many modules one owner may have registered at once. */
    int mostModules();
}
