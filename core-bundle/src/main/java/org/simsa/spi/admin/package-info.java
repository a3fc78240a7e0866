/** How the console and the deployer see and steer the core. Callable from any thread but the router's. */
@Export
@Version("1.1.0")
@NullMarked
package org.simsa.spi.admin;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
