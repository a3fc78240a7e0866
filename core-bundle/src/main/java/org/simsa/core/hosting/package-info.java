/**
 * Runs hosted modules. A {@code HostedModule} goes through its life on a thread of its own; each {@code ModuleInstance} of
 * its code has another, which reads the {@code Mailbox} and writes the {@code Outbox}. Those two, and the clients,
 * outlast the versions, which is what makes a swap lose nothing.
 */
@NullMarked
package org.simsa.core.hosting;

import org.jspecify.annotations.NullMarked;
