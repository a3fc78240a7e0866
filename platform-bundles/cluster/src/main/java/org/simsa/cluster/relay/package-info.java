/**
 * Carries messages between a client's node and its module's. On every node an {@code LocationLink} stands for the module; on
 * the module's node a {@code LocationHost} stands for the router. They talk in {@code RelayOperation}s over a {@code NodeChannel}, which to
 * this node itself is a plain queue. Everything here runs on the router thread.
 */
@NullMarked
package org.simsa.cluster.relay;

import org.jspecify.annotations.NullMarked;
