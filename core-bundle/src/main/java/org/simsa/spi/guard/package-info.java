/**
 * Keeps the server serving, or ends it, whatever foreign code does. Foreign code is all that the server does not ship
 * as its platform: modules, gateways, commands, web handlers, their exceptions, and the compiler.
 */
@Export
@Version("1.0.0")
@NullMarked
package org.simsa.spi.guard;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
