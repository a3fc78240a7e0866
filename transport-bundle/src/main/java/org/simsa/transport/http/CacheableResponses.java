package org.simsa.transport.http;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.zip.GZIPOutputStream;
import org.simsa.net.WebRequest;
import org.simsa.net.WebResponse;

/** Gives a response that may be cached an ETag, and sends it compressed or not at all where the request allows. */
final class CacheableResponses {
    private static final int WORTH_COMPRESSING = 256;
    private static final Pattern COMPRESSIBLE = Pattern.compile("text/.*|.*(json|xml|javascript|wasm).*");
    private static final Pattern TAKES_GZIP = Pattern.compile("(?i)(^|,)\\s*gzip\\s*($|,|;\\s*q=(1|0\\.0*[1-9]))");

    private CacheableResponses() {}

    /** For a worker thread. */
    static WebResponse fit(WebResponse response, WebRequest request) {
        Map<String, String> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        headers.putAll(response.headers());
        if (response.status() != 200
                || headers.getOrDefault("Cache-Control", "no-store").contains("no-store")
                || headers.containsKey("ETag")
                || headers.containsKey("Content-Encoding")) {
            return response;
        }
        boolean compressible = response.body().length >= WORTH_COMPRESSING
                && COMPRESSIBLE.matcher(response.contentType()).matches();
        boolean compressed = compressible
                && TAKES_GZIP
                        .matcher(request.headers().getOrDefault("accept-encoding", ""))
                        .find();
        String tag = "\"" + UUID.nameUUIDFromBytes(response.body()) + "\"";
        // Weak, because it stands for the compressed form too.
        headers.put("ETag", "W/" + tag);
        if (compressible) {
            headers.merge("Vary", "Accept-Encoding", (given, ours) -> given + ", " + ours);
        }
        String known = request.headers().getOrDefault("if-none-match", "");
        if (known.contains(tag) || known.equals("*")) {
            return new WebResponse(304, response.contentType(), new byte[0], headers);
        }
        if (compressed) {
            headers.put("Content-Encoding", "gzip");
        }
        return new WebResponse(
                200, response.contentType(), compressed ? gzip(response.body()) : response.body(), headers);
    }

    private static byte[] gzip(byte[] body) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (GZIPOutputStream out = new GZIPOutputStream(bytes)) {
            out.write(body);
        } catch (IOException notInMemory) {
            throw new UncheckedIOException(notInMemory);
        }
        return bytes.toByteArray();
    }
}
