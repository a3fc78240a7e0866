/** The Java client library, which needs only the JDK. Start at {@link org.simsa.client.RoomClient} for a game, and at {@link org.simsa.client.Endpoint} for plain messages and frames. */
@NullMarked
package org.simsa.client;

import org.jspecify.annotations.NullMarked;
