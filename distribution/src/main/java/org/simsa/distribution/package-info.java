/** Steps of the build that make the package. None of this is shipped. */
@NullMarked
package org.simsa.distribution;

import org.jspecify.annotations.NullMarked;
