/** Turns a module's files into classes outside the server: it packages them as {@code deploy/} does, and loads them. */
@NullMarked
package org.simsa.runner.code;

import org.jspecify.annotations.NullMarked;
