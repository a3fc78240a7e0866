/**
 * The host: it starts, swaps and stops modules. A {@code HostedModule} goes through its life on a thread of its own, and
 * each {@code ModuleInstance} of its code has another. It knows no router and no directory, only a {@code ServerAccess}.
 */
@NullMarked
package org.simsa.core.hosting;

import org.jspecify.annotations.NullMarked;
