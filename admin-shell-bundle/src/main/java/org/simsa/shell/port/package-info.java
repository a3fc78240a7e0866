/** The console port: who may connect, and the lines that cross it. docs/server/console.md describes them. */
@NullMarked
package org.simsa.shell.port;

import org.jspecify.annotations.NullMarked;
