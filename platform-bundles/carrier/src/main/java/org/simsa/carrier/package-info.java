/**
 * The one way in which a module's traffic crosses between processes: batches of {@code RelayOperation}s. A
 * {@code Carrier} moves them over a stream, and the cluster between its nodes.
 */
@Export
@Version("1.0.0")
@NullMarked
package org.simsa.carrier;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
