/** Maven's resolver for {@code //DEPS} lines. It is no bundle: the deployer loads it when it is needed. */
@NullMarked
package org.simsa.resolver;

import org.jspecify.annotations.NullMarked;
