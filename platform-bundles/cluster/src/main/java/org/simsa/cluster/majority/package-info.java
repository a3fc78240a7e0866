/** Decides whether this node may act, and when a node that has gone has certainly stopped acting. */
@NullMarked
package org.simsa.cluster.majority;

import org.jspecify.annotations.NullMarked;
