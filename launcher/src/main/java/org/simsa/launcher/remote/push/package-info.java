/** The commands of a student: {@code login}, {@code push} and {@code logs}. */
@NullMarked
package org.simsa.launcher.remote.push;

import org.jspecify.annotations.NullMarked;
