/** The commands of a student: {@code login}, {@code push} and {@code logs}. */
@NullMarked
package org.simsa.launcher.push;

import org.jspecify.annotations.NullMarked;
