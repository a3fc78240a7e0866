/** Gives a version its objects, one for the whole module or one for each room, and takes each event to the right one. */
@NullMarked
package org.simsa.core.rooms;

import org.jspecify.annotations.NullMarked;
