package org.simsa.net.admin;

import java.util.concurrent.CompletionStage;
import org.simsa.net.WebRequest;
import org.simsa.net.WebResponse;

/**
 * As a {@link org.simsa.net.WebHandler}, for the server's own bundles: it gets every method, and the body, and may
 * answer late. It is called on the router thread, so it must not block.
 */
public interface ApiHandler {

    /** The most bytes that a body may have, and the answer to a longer one. */
    record BodyLimit(long bytes, WebResponse refusal) {}

    /** Whether this is the handler of that path at the moment. */
    boolean covers(String path);

    /** Asked before the body is read, with the {@code Authorization} header or an empty string. */
    BodyLimit bodyLimit(String authorization);

    CompletionStage<WebResponse> handle(WebRequest request, byte[] body);
}
