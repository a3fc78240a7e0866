/** The host of {@code simsa run}. */
@NullMarked
package org.simsa.runner.run;

import org.jspecify.annotations.NullMarked;
