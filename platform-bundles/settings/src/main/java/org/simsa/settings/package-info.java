/** What the console sees of the settings. Components read them through Config Admin instead. */
@Export
@Version("1.0.0")
@NullMarked
package org.simsa.settings;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
