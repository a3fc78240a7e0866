/**
 * Stores and delivers messages. Every message waits in a box on disk: a work queue, one member's share of a broadcast
 * queue, or a user's inbox. The heap holds only counts, and the ids that await an ACK.
 */
@NullMarked
package org.simsa.modules.mq.delivery;

import org.jspecify.annotations.NullMarked;
