/** UPC against the distribution. */
@NullMarked
package org.simsa.e2e.upc;

import org.jspecify.annotations.NullMarked;
