/**
 * The server's settings. They reach a component through Config Admin: it names {@code Settings.PID} as its required
 * configuration and wraps the properties in {@link org.simsa.spi.settings.Settings}, on activation and on each change.
 */
@Export
@Version("1.1.0")
@NullMarked
package org.simsa.spi.settings;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
