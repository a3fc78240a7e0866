package org.simsa.api;

import org.osgi.annotation.versioning.ConsumerType;

/**
 * A module whose messages are JSON objects with a type, which the server hands to its {@link On} methods.
 *
 * @since 1.1
 */
@ConsumerType
public interface TypedModule extends SimsaModule {
    /**
     * Gets the messages that no {@link On} method is for. Unless you override it, the server answers those with an
     * error that lists the types.
     */
    @Override
    default void onMessage(Client from, Message message) {
        from.send("{\"type\":\"error\",\"message\":\"This module has no handler for that message.\"}");
    }
}
