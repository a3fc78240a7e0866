package org.simsa.transport.http;

import static java.util.Objects.requireNonNull;

import java.util.LinkedHashMap;
import java.util.Map;
import org.simsa.net.WebResponse;

/** Checks the responses that gateways and web handlers make. */
public final class ForeignResponses {
    private ForeignResponses() {}

    /** A copy that can be written without fail. For a guarded call, since the headers' map may be foreign code. */
    public static WebResponse checked(WebResponse response) {
        requireNonNull(response, "the response is null");
        if (response.status() < 100 || response.status() > 999) {
            throw new IllegalArgumentException(response.status() + " is not an HTTP status");
        }
        Map<String, String> headers = new LinkedHashMap<>();
        requireNonNull(response.headers(), "the response's headers are null")
                .forEach((name, value) -> headers.put(
                        requireNonNull(name, "a header's name is null"),
                        requireNonNull(value, "a header's value is null")));
        return new WebResponse(
                response.status(),
                requireNonNull(response.contentType(), "the response's content type is null"),
                requireNonNull(response.body(), "the response's body is null"),
                headers);
    }

    /** What the peer gets when there is no response to give it. */
    public static WebResponse failure() {
        return WebResponse.text(500, "The server failed; see its log.\n");
    }
}
