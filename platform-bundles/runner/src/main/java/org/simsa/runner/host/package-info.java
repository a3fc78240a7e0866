/** A host in a process of its own, and its end of the carrier to the server. */
@NullMarked
package org.simsa.runner.host;

import org.jspecify.annotations.NullMarked;
