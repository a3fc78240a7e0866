/** WebSocket workloads, beside Bun and uWebSockets.js. */
@NullMarked
package org.simsa.bench.websocket;

import org.jspecify.annotations.NullMarked;
