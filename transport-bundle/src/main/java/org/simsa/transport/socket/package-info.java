/**
 * Sockets with their TLS, either on the router thread or on socket threads. The rest of the transport sees a {@link
 * org.simsa.transport.socket.PeerSocket}, and need not know which.
 */
@NullMarked
package org.simsa.transport.socket;

import org.jspecify.annotations.NullMarked;
