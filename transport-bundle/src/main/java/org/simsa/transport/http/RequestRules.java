package org.simsa.transport.http;

import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.TooLongHttpHeaderException;
import io.netty.handler.codec.http.TooLongHttpLineException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import org.simsa.net.WebResponse;

/**
 * What RFC 9112 makes a server refuse in a request's head, beyond what Netty's decoder does. A missing {@code Host} is let
 * pass, since people type requests by hand.
 */
final class RequestRules {
    private static final Pattern HOST = Pattern.compile("(\\[[\\w:.%]+]|[\\w.~%!$&'()*+;=-]*)(:\\d*)?");
    private static final Pattern TARGET = Pattern.compile("(?i)/.*|\\*|(https?|wss?)://.*");

    private static final Map<String, String> RETRY_SOON = Map.of("Retry-After", "5");

    private RequestRules() {}

    static WebResponse refusalOf(Throwable undecodable) {
        if (undecodable instanceof TooLongHttpLineException) {
            return refusal(414, "The request's address is too long.");
        }
        return undecodable instanceof TooLongHttpHeaderException
                ? refusal(431, "The request's headers are too long.")
                : refusal(400, "The request is not valid HTTP.");
    }

    static Optional<WebResponse> refusalOf(HttpRequest request) {
        boolean old = request.protocolVersion().equals(HttpVersion.HTTP_1_0);
        List<String> hosts = request.headers().getAll(HttpHeaderNames.HOST);
        String codings = String.join(",", request.headers().getAll(HttpHeaderNames.TRANSFER_ENCODING));
        WebResponse refusal = null;
        if (request.protocolVersion().majorVersion() != 1) {
            refusal = refusal(505, "This server speaks HTTP/1.1.");
        } else if (!TARGET.matcher(request.uri()).matches()) {
            refusal = refusal(400, "The request's address must start with a slash.");
        } else if (hosts.size() > 1 || !hosts.stream().allMatch(HOST.asMatchPredicate())) {
            refusal = refusal(400, "The request may have one Host header, which must be valid.");
        } else if (request.headers().contains(HttpHeaderNames.TRANSFER_ENCODING)
                && (old || !codings.equalsIgnoreCase("chunked"))) {
            refusal = refusal(
                    !old && codings.matches("(?i).*, *chunked") ? 501 : 400,
                    "The only Transfer-Encoding is chunked, in HTTP/1.1.");
        }
        return Optional.ofNullable(refusal);
    }

    static WebResponse refusal(int status, String reason) {
        return WebResponse.text(status, reason + "\n");
    }

    /** Status 503, for a request that may well succeed a little later. */
    static WebResponse unavailable(String reason) {
        WebResponse text = refusal(503, reason);
        return new WebResponse(text.status(), text.contentType(), text.body(), RETRY_SOON);
    }

    /** The path and query of a target, which may be a whole URL. */
    static String originForm(String target) {
        return target.startsWith("/") ? target : target.replaceFirst("^\\w+://[^/?]*/?", "/");
    }
}
