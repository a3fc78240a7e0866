/** {@code simsa chat}. */
@NullMarked
package org.simsa.launcher.chat;

import org.jspecify.annotations.NullMarked;
