/**
 * Rewrites a module's classes to call the stand-ins in {@code org.simsa.spi.woven}. It is no bundle: the deploy bundle and
 * the testkit each carry a copy. No rewrite adds a member to a class, so that a loaded class can be woven too.
 */
@NullMarked
package org.simsa.weaver;

import org.jspecify.annotations.NullMarked;
