package org.simsa.core.events;

import java.util.Optional;

/**
 * What a module connects to.
 *
 * @param clientName the name to appear under
 * @param room present, and empty for any room, if the connection is a player
 */
public record Callee(String module, String clientName, Optional<String> room) {}
