/** Starts the hosts that run modules outside the server: {@code simsa run}, and the server's child JVMs. */
@NullMarked
package org.simsa.launcher.run;

import org.jspecify.annotations.NullMarked;
