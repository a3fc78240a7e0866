/** Runs checks: on the host with a simulated clock, as a replay, or against whatever else is a {@code CheckTarget}. */
@NullMarked
package org.simsa.core.checks;

import org.jspecify.annotations.NullMarked;
