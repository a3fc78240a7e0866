/**
 * One module's traffic as operations. A {@code CarriedLink} stands for the module at the router, and a
 * {@code CarriedSession} for the router at the module. Everything here runs on the channel's thread and never blocks.
 */
@Export
@Version("1.0.0")
@NullMarked
package org.simsa.carrier.link;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
