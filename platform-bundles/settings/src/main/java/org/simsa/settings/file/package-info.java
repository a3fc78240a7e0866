/** Gathers the settings from the file, the environment and the command line, and publishes them. */
@NullMarked
package org.simsa.settings.file;

import org.jspecify.annotations.NullMarked;
