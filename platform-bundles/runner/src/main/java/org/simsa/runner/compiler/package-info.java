/** The child JVM that compiles pushes. */
@NullMarked
package org.simsa.runner.compiler;

import org.jspecify.annotations.NullMarked;
