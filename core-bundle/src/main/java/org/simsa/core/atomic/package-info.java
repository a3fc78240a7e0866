/** Holds back what an atomic callback does to the world outside its object, until it is known to have succeeded. */
@NullMarked
package org.simsa.core.atomic;

import org.jspecify.annotations.NullMarked;
