/** What recording and replaying a room need outside the core: the source of its time and chance, and a place for its recording. */
@Export
@Version("1.2.0")
@NullMarked
package org.simsa.spi.replay;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
