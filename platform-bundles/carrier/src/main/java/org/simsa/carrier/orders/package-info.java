/** What the server and its child JVMs may ask of each other. Each method is one of a carrier's {@code Orders}. */
@Export
@Version("1.0.0")
@NullMarked
package org.simsa.carrier.orders;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
