/** The one reader and writer of JSON as plain values, for the core and the platform. */
@Export
@Version("1.0.0")
@NullMarked
package org.simsa.spi.json;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
