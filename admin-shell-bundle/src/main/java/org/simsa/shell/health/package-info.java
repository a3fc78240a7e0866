/** Collects what is wrong with the server. */
@NullMarked
package org.simsa.shell.health;

import org.jspecify.annotations.NullMarked;
