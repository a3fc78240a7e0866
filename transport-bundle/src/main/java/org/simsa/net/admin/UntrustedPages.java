package org.simsa.net.admin;

import java.io.IOException;
import java.util.Optional;

/** The pages of modules that are not hosted, and whose authors the server does not trust. */
public interface UntrustedPages {

    /** A response with this header is given an origin of its own, which shares nothing with the server's other pages. */
    String HEADER = "Simsa-Untrusted";

    /** Whether the module has a {@code simsa-page/index.html}. */
    boolean hasPage(String module);

    /** A file of the module's {@code simsa-page} folder. It may block. */
    Optional<byte[]> file(String module, String path) throws IOException;
}
