/** What other bundles see of the network: the listeners' state, and the services that add to them. */
@Export
@Version("1.1.0")
@NullMarked
package org.simsa.net;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
