package org.simsa.net;

import java.io.IOException;
import org.osgi.annotation.versioning.ConsumerType;

/** Register this as a service to answer GET and HEAD requests on the HTTP port. */
@ConsumerType
public interface WebHandler {
    /** The path to answer, such as {@code /health}. One that ends in a slash covers all below it; the longest wins. Asked once. */
    String path();

    /**
     * Runs on a worker thread, never the router's, so it may block briefly. An exception or null becomes status 500.
     * After ten seconds it is interrupted, and the status is 503.
     */
    WebResponse handle(WebRequest request) throws IOException;
}
