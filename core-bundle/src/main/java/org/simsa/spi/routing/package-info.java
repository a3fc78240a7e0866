/**
 * How the platform's own bundles reach the router. Modules use {@code org.simsa.api} instead.
 *
 * <p>A <i>link</i> is the router's way to a peer and a <i>session</i> is that peer's way into the router. Both, and
 * the directory, are used on the {@link org.simsa.spi.routing.RouterThread} alone, so routing needs no locks. A payload is
 * passed as a range of an array that is valid only during the call.
 */
@Export
@Version("1.1.0")
@NullMarked
package org.simsa.spi.routing;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
