package org.simsa.transport.http;

import java.net.InetAddress;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.simsa.net.WebResponse;
import org.simsa.spi.Printable;
import org.simsa.spi.settings.NetworkSettings;
import org.simsa.spi.settings.Settings;
import org.simsa.transport.connection.Connection;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Decides which web pages may talk to the server through a visitor's browser, and remembers those it refused. */
public final class Origins {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.network");
    private static final Pattern LOCAL = Pattern.compile("https?://(localhost|127(\\.\\d{1,3}){3}|\\[::1])(:\\d+)?");
    private static final int MOST_REMEMBERED = 16;
    private static final int LONGEST_SHOWN = 200;
    private static final long REMEMBERED_NANOS = TimeUnit.MINUTES.toNanos(10);

    /** When each was refused. Guarded by this. */
    private final Map<String, Long> refused = new LinkedHashMap<>();

    /** Answers 403 and returns true if the request comes from a page that may not connect. One with no Origin is no page's. */
    public boolean refuse(Exchange exchange) {
        String given = exchange.request().headers().get("origin");
        if (given == null) {
            return false;
        }
        String origin = given.toLowerCase(Locale.ROOT);
        if (admits(origin, exchange)) {
            return false;
        }
        remember(origin.substring(0, Math.min(origin.length(), LONGEST_SHOWN)));
        exchange.respond(
                WebResponse.text(403, "Pages from this origin may not connect. Add it to the setting http.origins.\n"));
        return true;
    }

    /** Whether the server's own pages could connect from the address that this request was sent to. */
    static boolean admitsHostOf(Exchange exchange) {
        String host =
                exchange.header("x-forwarded-host", exchange.header("host", "")).toLowerCase(Locale.ROOT);
        return admits("http://" + host, exchange) || admits("https://" + host, exchange);
    }

    private static boolean admits(String origin, Exchange exchange) {
        return LOCAL.matcher(origin).matches()
                || isOwn(origin, exchange)
                || isListed(origin, exchange.connection().network().limits().settings());
    }

    private static boolean isOwn(String origin, Exchange exchange) {
        Map<String, String> headers = exchange.request().headers();
        Connection connection = exchange.connection();
        InetAddress socket = connection.socket().remoteAddress().getAddress();
        boolean trusted = connection.network().limits().proxies().contains(socket);
        boolean forwarded =
                Stream.of("x-forwarded-for", "x-real-ip", "x-forwarded-host").anyMatch(headers::containsKey);
        // A page can add those headers to any request but a WebSocket's.
        boolean proxied = (forwarded && (trusted || exchange.wantsWebSocket())) || !socket.equals(connection.address());
        // On loopback a foreign Host is otherwise a name that its owner has pointed here (DNS rebinding).
        if (!proxied && connection.socket().localAddress().getAddress().isLoopbackAddress()) {
            return false;
        }
        String site = origin.replaceFirst("^https?://", "");
        String direct = exchange.header("host", "");
        String host = proxied ? exchange.header("x-forwarded-host", direct) : direct;
        // nginx's $host has no port.
        return site.equalsIgnoreCase(host)
                || (proxied && site.replaceFirst(":\\d+$", "").equalsIgnoreCase(host));
    }

    private static boolean isListed(String origin, Settings settings) {
        return settings.get(NetworkSettings.ORIGINS).stream().anyMatch(allowed -> {
            int star = allowed.indexOf('*');
            return star < 0
                    ? allowed.equals(origin)
                    : origin.startsWith(allowed.substring(0, star)) && origin.endsWith(allowed.substring(star + 1));
        });
    }

    private synchronized void remember(String origin) {
        forgetOld();
        if (refused.size() < MOST_REMEMBERED && refused.putIfAbsent(origin, System.nanoTime()) == null) {
            LOG.warn("{}", sentence(origin));
        }
    }

    private void forgetOld() {
        refused.values().removeIf(since -> System.nanoTime() - since > REMEMBERED_NANOS);
    }

    private static String sentence(String origin) {
        String page = origin.equals("null") || origin.equals("file://")
                ? "a file or a sandboxed frame"
                : Printable.of(origin);
        return "A page from " + page + " was refused; to admit it, add " + Printable.of(origin) + " to http.origins.";
    }

    /** The recent refusals that these settings would repeat. Callable from any thread. */
    public synchronized List<String> problems(Settings settings) {
        forgetOld();
        return refused.keySet().stream()
                .filter(origin -> !isListed(origin, settings))
                .map(Origins::sentence)
                .toList();
    }
}
