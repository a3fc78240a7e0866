/** Where the cluster bundle joins the core. It is installed only when {@code cluster.members} is set. */
@Export
@Version("1.1.0")
@NullMarked
package org.simsa.spi.cluster;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
