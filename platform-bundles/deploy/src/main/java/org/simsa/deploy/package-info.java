/** What the console and the launcher see of the deploy folder. */
@Export
@Version("1.2.0")
@NullMarked
package org.simsa.deploy;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
