/** One version of a module's code as its objects see it: their context, their store, and who hears of their failures. */
@NullMarked
package org.simsa.core.versions;

import org.jspecify.annotations.NullMarked;
