/** Gets a module's own values and its kept fields into the store, and back. */
@NullMarked
package org.simsa.core.storage;

import org.jspecify.annotations.NullMarked;
