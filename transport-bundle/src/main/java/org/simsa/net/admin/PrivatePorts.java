package org.simsa.net.admin;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;

/** Ports for processes that have no network. Not for the router thread. */
public interface PrivatePorts {

    /**
     * Listens on a Unix domain socket. A peer's first byte says which protocol follows: {@code M} for the module port's
     * and {@code C} for the client port's. Whoever can open the file registers modules as this owner, with no secret.
     *
     * @return what closes the port and its connections
     */
    Closeable open(Path socket, String owner) throws IOException;
}
