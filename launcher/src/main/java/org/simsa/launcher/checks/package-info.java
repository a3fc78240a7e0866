/** {@code simsa test}. */
@NullMarked
package org.simsa.launcher.checks;

import org.jspecify.annotations.NullMarked;
