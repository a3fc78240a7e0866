/** Every setting that the server knows, with those of the store, the cluster and the log. */
@Export
@Version("1.0.0")
@NullMarked
package org.simsa.settings.catalogue;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
