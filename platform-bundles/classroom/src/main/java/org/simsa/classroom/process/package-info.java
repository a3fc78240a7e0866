/** The child JVMs that compile and run students' code, their sandbox and their limits. */
@NullMarked
package org.simsa.classroom.process;

import org.jspecify.annotations.NullMarked;
