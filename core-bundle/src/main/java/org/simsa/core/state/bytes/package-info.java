/** The bytes of a kept state: where they are held, and how numbers, text and nodes are written to them. */
@NullMarked
package org.simsa.core.state.bytes;

import org.jspecify.annotations.NullMarked;
