/** How the console and the monitoring pages see the ports. */
@Export
@Version("1.1.0")
@NullMarked
package org.simsa.net.admin;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
