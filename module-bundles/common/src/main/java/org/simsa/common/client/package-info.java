/** The client's side of a connection to a server, for bridges and the command line. It needs only the JDK. */
@NullMarked
package org.simsa.common.client;

import org.jspecify.annotations.NullMarked;
