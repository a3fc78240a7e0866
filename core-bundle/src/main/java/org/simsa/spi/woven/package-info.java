/** What the deployer makes deployed classes call in place of the JDK and OSGi. It is not for use in source code. */
@Export
@Version("1.2.0")
@NullMarked
package org.simsa.spi.woven;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
