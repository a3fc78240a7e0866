/** The database and the accounts, for bundles that need more than a module's key-value store. */
@Export
@Version("1.0.0")
@NullMarked
package org.simsa.store;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
