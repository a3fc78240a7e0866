/** All that touches Hazelcast: membership, shared maps of bytes, and batches of bytes from node to node. */
@NullMarked
package org.simsa.cluster.grid;

import org.jspecify.annotations.NullMarked;
