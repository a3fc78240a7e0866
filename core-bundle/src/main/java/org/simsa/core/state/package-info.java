/** Carries the values of kept fields, as bytes, from one version of a module to another with other classes. */
@NullMarked
package org.simsa.core.state;

import org.jspecify.annotations.NullMarked;
