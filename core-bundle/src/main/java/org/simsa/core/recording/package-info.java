/** Writes what rooms live through as checks, and holds those for the server. */
@NullMarked
package org.simsa.core.recording;

import org.jspecify.annotations.NullMarked;
