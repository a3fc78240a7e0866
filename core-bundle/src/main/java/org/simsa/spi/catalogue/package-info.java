/** The settings that the core reads, and that are no promise to modules. */
@Export
@Version("2.0.0")
@NullMarked
package org.simsa.spi.catalogue;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
