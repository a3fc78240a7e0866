package org.simsa.transport.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.QueryStringDecoder;
import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.simsa.net.WebRequest;
import org.simsa.net.WebResponse;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.Printable;
import org.simsa.spi.settings.NetworkSettings;
import org.simsa.transport.connection.Connection;
import org.simsa.transport.connection.Conversation;

/** One HTTP request and the way to answer it, once. For the router thread. */
public final class Exchange {
    private static final Map<String, String> STRICT_HEADERS = Map.of(
            "Content-Security-Policy",
                    "default-src 'self'; object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'",
            "X-Content-Type-Options", "nosniff",
            "Referrer-Policy", "no-referrer",
            "Cache-Control", "no-store");

    private final HttpConversation conversation;
    private final HttpRequest head;
    private final WebRequest request;
    private final byte[] body;
    private final long heldBytes;
    private @Nullable Runnable onAbandoned;
    private boolean crossOrigin;
    private boolean over;

    Exchange(HttpConversation conversation, HttpRequest head, byte[] body) {
        this.conversation = conversation;
        this.head = head;
        this.body = body;
        QueryStringDecoder uri = new QueryStringDecoder(head.uri());
        Map<String, String> query = new HashMap<>();
        uri.parameters().forEach((name, values) -> query.put(name, values.get(0)));
        Map<String, String> headers = new HashMap<>();
        head.headers()
                .forEach(header -> headers.putIfAbsent(header.getKey().toLowerCase(Locale.ROOT), header.getValue()));
        this.request =
                new WebRequest(head.method().name(), uri.path(), query, headers, peerAddress(headers.get("x-real-ip")));
        long text = head.uri().length()
                + head.headers().entries().stream()
                        .mapToLong(header ->
                                header.getKey().length() + header.getValue().length())
                        .sum();
        this.heldBytes = body.length
                + 2 * text
                + (long) MeasuredRequestDecoder.FIELD_BYTES * (head.headers().size() + query.size());
    }

    /** The heap that the request takes until it is answered. */
    long heldBytes() {
        return heldBytes;
    }

    boolean isOver() {
        return over;
    }

    private String peerAddress(@Nullable String claimed) {
        InetAddress socket = connection().address();
        boolean viaProxy = connection().network().limits().settings().get(NetworkSettings.PROXIES).stream()
                .anyMatch(proxy -> socket.equals(NetUtil.createInetAddressFromIpAddressString(proxy)));
        InetAddress real = viaProxy && claimed != null ? NetUtil.createInetAddressFromIpAddressString(claimed) : null;
        return (real != null ? real : socket).getHostAddress();
    }

    public WebRequest request() {
        return request;
    }

    public byte[] body() {
        return body;
    }

    public Connection connection() {
        return conversation.connection();
    }

    public boolean wantsWebSocket() {
        return head.headers().containsValue(HttpHeaderNames.UPGRADE, HttpHeaderValues.WEBSOCKET, true);
    }

    /** Answers 403 and returns true if the request comes from a page that {@code http.origins} does not allow. */
    public boolean refuseForeignOrigin() {
        boolean onLoopback = connection().channel().localAddress().getAddress().isLoopbackAddress();
        boolean foreign =
                !Origins.allow(request, connection().network().limits().settings(), onLoopback);
        if (foreign) {
            respond(WebResponse.text(
                    403, "Pages from this origin may not connect. Add it to the setting http.origins.\n"));
        }
        return foreign;
    }

    /** Lets the page that sent this request, whose origin has been checked, read the answer. */
    public void allowCrossOrigin() {
        crossOrigin = true;
    }

    public void respond(WebResponse response) {
        if (over) {
            return;
        }
        over = true;
        boolean keepAlive = HttpUtil.isKeepAlive(head) && connection().refusal() == null;
        write(
                connection(),
                crossOrigin ? withCors(response) : response,
                keepAlive,
                !head.method().equals(HttpMethod.HEAD));
        conversation.answered(keepAlive);
    }

    /** Whoever was to answer has failed: the peer gets status 500, or if it has become a WebSocket, is closed. */
    public void fail() {
        if (!over) {
            Optional.ofNullable(onAbandoned).ifPresent(Runnable::run);
            respond(ForeignResponses.failure());
        } else if (!(connection().conversation() instanceof HttpConversation)) {
            connection().close(DisconnectReason.SERVER_ERROR);
        }
    }

    private WebResponse withCors(WebResponse response) {
        Map<String, String> headers = new HashMap<>(response.headers());
        headers.put("Access-Control-Allow-Origin", request.headers().getOrDefault("origin", "*"));
        headers.put("Access-Control-Allow-Credentials", "true");
        return new WebResponse(response.status(), response.contentType(), response.body(), headers);
    }

    /** Completes the WebSocket handshake and hands the connection to a new conversation; or answers 400. */
    public void upgrade(Function<Connection, Conversation> next) {
        String key = head.headers().get(HttpHeaderNames.SEC_WEBSOCKET_KEY);
        if (!wantsWebSocket()
                || key == null
                || !"13".equals(head.headers().get(HttpHeaderNames.SEC_WEBSOCKET_VERSION))) {
            respond(new WebResponse(
                    400,
                    "text/plain",
                    "This path needs a WebSocket handshake, version 13.\n".getBytes(UTF_8),
                    Map.of("Sec-WebSocket-Version", "13")));
            return;
        }
        over = true;
        writeHead(
                connection(),
                HttpResponseStatus.SWITCHING_PROTOCOLS,
                Map.of(
                        "Upgrade",
                        "websocket",
                        "Connection",
                        "Upgrade",
                        "Sec-WebSocket-Accept",
                        WebSocketFrames.acceptValue(key)));
        conversation.becomeWebSocket(next);
    }

    /** Runs if the peer goes before it is answered. */
    public void onAbandoned(Runnable action) {
        onAbandoned = action;
    }

    void abandon() {
        if (!over) {
            over = true;
            Optional.ofNullable(onAbandoned).ifPresent(Runnable::run);
        }
    }

    boolean isAbandonable() {
        return onAbandoned != null;
    }

    /** Responses go through the connection's own output, so that its backlog and stall limits cover them too. */
    static void write(Connection connection, WebResponse response, boolean keepAlive, boolean withBody) {
        Map<String, String> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        headers.putAll(STRICT_HEADERS);
        headers.putAll(response.headers());
        headers.put("Content-Type", response.contentType());
        headers.put("Content-Length", Integer.toString(response.body().length));
        headers.put("Connection", keepAlive ? "keep-alive" : "close");
        writeHead(connection, HttpResponseStatus.valueOf(response.status()), headers);
        if (withBody && response.body().length > 0) {
            connection.output().addBytes(response.body(), response.body().length);
        }
    }

    private static void writeHead(Connection connection, HttpResponseStatus status, Map<String, String> headers) {
        StringBuilder text = new StringBuilder("HTTP/1.1 ").append(status).append("\r\n");
        headers.forEach(
                (name, value) -> text.append(Printable.of(name + ": " + value)).append("\r\n"));
        byte[] bytes = text.append("\r\n").toString().getBytes(ISO_8859_1);
        connection.output().addBytes(bytes, bytes.length);
    }
}
