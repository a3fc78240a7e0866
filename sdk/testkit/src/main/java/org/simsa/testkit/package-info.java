/** Tests modules on the server's real core, without sockets and without sleeping. Start at {@link TestServer}. */
@NullMarked
package org.simsa.testkit;

import org.jspecify.annotations.NullMarked;
