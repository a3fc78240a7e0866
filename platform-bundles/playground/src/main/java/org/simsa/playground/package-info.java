/** The playground, and the pages that modules bring in their jars. */
@NullMarked
package org.simsa.playground;

import org.jspecify.annotations.NullMarked;
