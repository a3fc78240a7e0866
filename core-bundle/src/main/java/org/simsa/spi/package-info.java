/** The few rules and terms that the server shares with bundles that extend it. */
@Export
@Version("1.1.0")
@NullMarked
package org.simsa.spi;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
