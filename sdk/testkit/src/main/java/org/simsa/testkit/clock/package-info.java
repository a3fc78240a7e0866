/** Makes the JDK's clocks follow a test's time in a module's code. Not for tests to use. */
@NullMarked
package org.simsa.testkit.clock;

import org.jspecify.annotations.NullMarked;
