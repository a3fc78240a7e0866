package org.simsa.net.admin;

import java.util.concurrent.CompletionStage;
import org.simsa.net.WebRequest;
import org.simsa.net.WebResponse;

/**
 * As a {@link org.simsa.net.WebHandler}, for the server's own bundles: it gets every method, and the body, and may
 * answer late. It is called on the router thread, so it must not block.
 */
public interface ApiHandler {

    /**
     * What a request may cost.
     *
     * @param bytes the most that its body may have
     * @param refusal the answer to a longer body
     * @param kept false if the handler would not look at the body, and so gets an empty one
     * @param otherBytes what the handler reads from elsewhere to answer it
     */
    record BodyLimit(long bytes, WebResponse refusal, boolean kept, long otherBytes) {}

    /** Whether this is the handler of that path at the moment. */
    boolean covers(String path);

    /** Asked before the body is read, with the {@code Authorization} header or an empty string. */
    BodyLimit bodyLimit(String method, String path, String authorization);

    CompletionStage<WebResponse> handle(WebRequest request, byte[] body);
}
