/**
 * All that a module's author needs. Start at {@link org.simsa.api.SimsaModule}.
 *
 * <p>Nothing here takes or returns {@code null} unless it is marked {@code @Nullable}.
 */
@Export
@Version("1.2.0")
@NullMarked
package org.simsa.api;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
