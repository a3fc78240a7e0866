/** A whole class on one server. */
@NullMarked
package org.simsa.bench.classroom;

import org.jspecify.annotations.NullMarked;
