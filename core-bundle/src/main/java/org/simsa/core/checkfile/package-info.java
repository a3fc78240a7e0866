/** The {@code .check} format, which people type and recordings are written in. It runs nothing. */
@NullMarked
package org.simsa.core.checkfile;

import org.jspecify.annotations.NullMarked;
