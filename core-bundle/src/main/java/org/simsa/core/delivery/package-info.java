/**
 * Takes messages to a hosted module and from it. The {@code Mailbox}, the {@code Outbox} and the clients outlast the
 * module's versions, which is what makes a swap lose nothing. Each version reaches them through its own
 * {@code VersionLink}.
 */
@NullMarked
package org.simsa.core.delivery;

import org.jspecify.annotations.NullMarked;
