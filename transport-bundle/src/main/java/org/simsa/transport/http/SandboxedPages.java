package org.simsa.transport.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.crypto.Mac;
import org.jspecify.annotations.Nullable;
import org.simsa.net.WebResponse;
import org.simsa.net.admin.UntrustedPages;
import org.simsa.spi.guard.AtomicFiles;
import org.simsa.spi.guard.Digests;
import org.slf4j.LoggerFactory;

/**
 * Serves {@link UntrustedPages} with an origin of their own. To the server such a page looks like any other site's: its
 * {@code Origin} is {@code null}. So a browser is first sent to the same path below {@code /sandboxed/TICKET/}, an address
 * that other sites cannot learn, and the page's relative links to scripts and to the WebSocket carry that ticket.
 */
final class SandboxedPages {

    private static final Pattern TICKETED = Pattern.compile("(?s)/sandboxed/([^/]*)(/.*)");
    private static final String POLICY = "sandbox allow-scripts allow-forms allow-modals allow-pointer-lock;"
            + " default-src 'self' 'unsafe-inline' data: blob:; object-src 'none'; form-action 'self';"
            + " frame-ancestors 'self'";
    private static final int TICKET_BYTES = 12;

    private static final int KEY_BYTES = 32;

    private final Path keyFile;
    private @Nullable Mac signer;

    /** @param keyFile keeps the tickets the same across restarts, since an open page cannot learn a new one */
    SandboxedPages(Path keyFile) {
        this.keyFile = keyFile;
    }

    /** Takes a valid ticket off the request's path, and says whether there was one. A stale one is answered here. */
    boolean admit(Exchange exchange) {
        Matcher path = TICKETED.matcher(exchange.request().path());
        if (!path.matches() || !exchange.target().startsWith("/sandboxed/" + path.group(1) + "/")) {
            exchange.editResponse(response -> isUntrusted(response) ? withoutTicket(exchange, response) : response);
            return false;
        }
        if (!MessageDigest.isEqual(
                path.group(1).getBytes(UTF_8), ticketFor(exchange).getBytes(UTF_8))) {
            // A link from another server or host name, or from before the key was deleted.
            exchange.respond(redirect(exchange, exchange.target().replaceFirst("^/sandboxed/[^/]*", "")));
            return false;
        }
        exchange.setPath(path.group(2));
        exchange.editResponse(response -> sandboxed(response, true));
        return true;
    }

    private static boolean isUntrusted(WebResponse response) {
        return response.headers().containsKey(UntrustedPages.HEADER);
    }

    private WebResponse withoutTicket(Exchange exchange, WebResponse response) {
        return exchange.header("accept", "").contains("text/html")
                ? redirect(exchange, "/sandboxed/" + ticketFor(exchange) + exchange.target())
                : sandboxed(response, false);
    }

    private static WebResponse sandboxed(WebResponse response, boolean readable) {
        Map<String, String> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        headers.putAll(response.headers());
        headers.remove(UntrustedPages.HEADER);
        headers.put("Content-Security-Policy", POLICY);
        if (readable) {
            headers.put("Access-Control-Allow-Origin", "*");
        }
        return new WebResponse(response.status(), response.contentType(), response.body(), headers);
    }

    /** Relative, because a proxy may serve all this under a prefix. */
    private static WebResponse redirect(Exchange exchange, String target) {
        String path = exchange.target().split("\\?", 2)[0];
        int depth = (int) path.chars().filter(c -> c == '/').count() - 1;
        String location = "../".repeat(depth) + target.substring(1);
        return new WebResponse(302, "text/plain", new byte[0], Map.of("Location", location));
    }

    /** It holds for one host name, so a site that points its own name at this server learns none that it can use. */
    private String ticketFor(Exchange exchange) {
        if (signer == null) {
            signer = Digests.hmac(key());
        }
        byte[] host = exchange.header("host", "").getBytes(UTF_8);
        return HexFormat.of().formatHex(signer.doFinal(host), 0, TICKET_BYTES);
    }

    /** It is needed once, when the first student's page is opened, so the router thread may wait for the file. */
    private byte[] key() {
        byte[] key = new byte[KEY_BYTES];
        new SecureRandom().nextBytes(key);
        try {
            if (Files.isRegularFile(keyFile) && Files.size(keyFile) == KEY_BYTES) {
                return Files.readAllBytes(keyFile);
            }
            AtomicFiles.write(keyFile, key);
        } catch (IOException e) {
            LoggerFactory.getLogger("org.simsa.network")
                    .warn(
                            "Students' pages will need a reload after a restart, since {} cannot be kept: {}",
                            keyFile,
                            e.toString());
        }
        return key;
    }
}
