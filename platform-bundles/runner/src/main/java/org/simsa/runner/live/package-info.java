/** Runs checks against a module that is serving, as its clients. */
@NullMarked
package org.simsa.runner.live;

import org.jspecify.annotations.NullMarked;
