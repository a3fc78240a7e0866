/** Typed messages and shared state: JSON between a module's objects and its payloads. The router knows nothing of it. */
@NullMarked
package org.simsa.core.typed;

import org.jspecify.annotations.NullMarked;
