/** The fault checker: a cluster in a network namespace, its clients, the faults, and the rules for what was answered. */
@NullMarked
package org.simsa.bench.faults;

import org.jspecify.annotations.NullMarked;
