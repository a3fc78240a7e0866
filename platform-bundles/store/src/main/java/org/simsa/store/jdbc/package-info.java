/** Connections, the schema, and the one thread that writes. */
@NullMarked
package org.simsa.store.jdbc;

import org.jspecify.annotations.NullMarked;
