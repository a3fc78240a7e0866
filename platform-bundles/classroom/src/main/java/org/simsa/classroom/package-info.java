/** One server for a whole class: the bundle's wiring and its console command. */
@NullMarked
package org.simsa.classroom;

import org.jspecify.annotations.NullMarked;
