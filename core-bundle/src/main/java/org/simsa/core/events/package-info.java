/**
 * What a module's object does with each {@code RoomEvent}. Nothing here has a thread, a socket or a clock: the same
 * events and the same seed give the same output.
 */
@NullMarked
package org.simsa.core.events;

import org.jspecify.annotations.NullMarked;
