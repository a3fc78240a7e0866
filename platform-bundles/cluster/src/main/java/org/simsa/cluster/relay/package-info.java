/**
 * Carries messages between a client's node and its module's. On every node a {@code LocationLink} stands for the
 * module; on the module's node a {@code LocationHost} stands for the router. They exchange the carrier's {@code RelayOperation}s over
 * a {@code NodeChannel}, which is a plain queue when both are on one node. Everything here runs on the router thread
 * and never blocks. Bytes passed in are copied before the call returns.
 */
@NullMarked
package org.simsa.cluster.relay;

import org.jspecify.annotations.NullMarked;
