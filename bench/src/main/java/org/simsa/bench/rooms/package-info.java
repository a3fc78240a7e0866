/** A game with rooms: its size, its swap, and its speed beside Colyseus. */
@NullMarked
package org.simsa.bench.rooms;

import org.jspecify.annotations.NullMarked;
