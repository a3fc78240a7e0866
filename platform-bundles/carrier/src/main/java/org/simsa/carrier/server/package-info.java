/**
 * The server's end of a carrier to a host that it does not trust: a student's JVM, or {@code simsa run}. Everything
 * here runs on the router thread.
 */
@Export
@Version("1.0.0")
@NullMarked
package org.simsa.carrier.server;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
