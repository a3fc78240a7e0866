/** Runs a module outside the server: {@code simsa run}, and a student's JVM. */
@NullMarked
package org.simsa.launcher.remote;

import org.jspecify.annotations.NullMarked;
