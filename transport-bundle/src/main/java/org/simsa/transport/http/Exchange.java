package org.simsa.transport.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.netty.handler.codec.DateFormatter;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.QueryStringDecoder;
import java.net.InetAddress;
import java.time.Instant;
import java.util.Date;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.simsa.net.WebRequest;
import org.simsa.net.WebResponse;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.Printable;
import org.simsa.transport.connection.Connection;
import org.simsa.transport.connection.Conversation;
import org.simsa.transport.connection.TrustedProxies;

/** One HTTP request and the way to answer it, once. For the router thread. */
public final class Exchange {
    private static final Map<String, String> STRICT_HEADERS = Map.of(
            "Content-Security-Policy",
                    "default-src 'self'; object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'",
            "X-Content-Type-Options", "nosniff",
            "Referrer-Policy", "no-referrer",
            "Cache-Control", "no-store");

    /** The objects of a request that has no fields. */
    private static final int FIXED_BYTES = 512;

    private final HttpConversation conversation;
    private final Connection connection;
    private final HttpRequest head;

    private final InetAddress visitor;

    /** The heap that the request takes until it is answered. */
    final long heldBytes;

    private final ApiTurns.@Nullable Turn turn;
    private WebRequest request;
    private byte[] body;
    private UnaryOperator<WebResponse> edit = UnaryOperator.identity();
    private @Nullable Runnable onAbandoned;
    private boolean crossOrigin;
    private boolean over;

    Exchange(HttpConversation conversation, HttpRequest head, byte[] body, ApiTurns.@Nullable Turn turn) {
        this.turn = turn;
        this.conversation = conversation;
        this.connection = conversation.connection;
        this.head = head;
        this.body = body;
        QueryStringDecoder uri = new QueryStringDecoder(RequestRules.originForm(head.uri()));
        Map<String, String> query = new HashMap<>();
        uri.parameters().forEach((name, values) -> query.put(name, values.get(0)));
        Map<String, String> headers = new HashMap<>();
        long text = head.uri().length();
        for (Map.Entry<String, String> header : head.headers()) {
            headers.putIfAbsent(header.getKey().toLowerCase(Locale.ROOT), header.getValue());
            text += header.getKey().length() + header.getValue().length();
        }
        // A proxy that appends this header leaves the visitor's own in front of it.
        List<String> realIps = head.headers().getAll("x-real-ip");
        String realIp = realIps.isEmpty() ? null : realIps.get(realIps.size() - 1);
        TrustedProxies proxies = connection.network().limits().proxies();
        this.visitor =
                proxies.visitor(connection.address(), realIp, head.headers().getAll("x-forwarded-for"));
        this.request = new WebRequest(head.method().name(), uri.path(), query, headers, visitor.getHostAddress());

        long fields = head.headers().size() + query.size();
        this.heldBytes = FIXED_BYTES + body.length + 2 * text + MeasuredRequestDecoder.FIELD_BYTES * fields;
    }

    boolean awaitsTurn() {
        return turn != null && !turn.isGranted();
    }

    boolean hasWaitedTooLong() {
        return turn != null && turn.hasWaitedTooLong();
    }

    void endTurn() {
        if (turn != null) {
            turn.end();
        }
    }

    boolean isOver() {
        return over;
    }

    /** The peer's address, or if that is a trusted proxy's, the one that it names. */
    public InetAddress visitor() {
        return visitor;
    }

    public WebRequest request() {
        return request;
    }

    /** The first header of this lower-case name. */
    public String header(String name, String ifMissing) {
        return request.headers().getOrDefault(name, ifMissing);
    }

    /** The path and the query as they were sent. */
    String target() {
        return RequestRules.originForm(head.uri());
    }

    void setPath(String path) {
        request = new WebRequest(request.method(), path, request.query(), request.headers(), request.address());
    }

    /** Has the response changed just before it is written. */
    void editResponse(UnaryOperator<WebResponse> change) {
        edit = change;
    }

    public byte[] body() {
        return body;
    }

    public Connection connection() {
        return connection;
    }

    public boolean wantsWebSocket() {
        return head.headers().containsValue(HttpHeaderNames.UPGRADE, HttpHeaderValues.WEBSOCKET, true);
    }

    /** Lets the page that sent this request, whose origin has been checked, read the answer. */
    public void allowCrossOrigin() {
        crossOrigin = true;
    }

    public void respond(WebResponse response) {
        if (over) {
            endTurn();
            return;
        }
        over = true;
        boolean keepAlive = HttpUtil.isKeepAlive(head) && connection.refusal() == null;
        WebResponse edited = edit.apply(crossOrigin ? withCors(response) : response);
        write(connection, edited, keepAlive, !head.method().equals(HttpMethod.HEAD));
        conversation.answered(keepAlive);
        if (turn != null) {
            turn.endOnceWritten(connection);
        }
    }

    /** Whoever was to answer has failed: the peer gets status 500, or if it has become a WebSocket, is closed. */
    public void fail() {
        if (!over) {
            Optional.ofNullable(onAbandoned).ifPresent(Runnable::run);
            respond(ForeignResponses.failure());
        } else if (!(connection.conversation() instanceof HttpConversation)) {
            connection.close(DisconnectReason.SERVER_ERROR);
        }
    }

    private WebResponse withCors(WebResponse response) {
        Map<String, String> headers = new HashMap<>(response.headers());
        headers.put("Access-Control-Allow-Origin", header("origin", "*"));
        headers.put("Access-Control-Allow-Credentials", "true");
        return new WebResponse(response.status(), response.contentType(), response.body(), headers);
    }

    /** Completes the WebSocket handshake and hands the connection to a new conversation; or refuses it. */
    public void upgrade(Function<Connection, Conversation> next) {
        WebResponse answer = WebSocketHandshake.answer(head);
        if (answer.status() != HttpResponseStatus.SWITCHING_PROTOCOLS.code()) {
            respond(answer);
            return;
        }
        over = true;
        if (!connection.network().forward(connection, visitor)) {
            writeRefusal(connection, DisconnectReason.TOO_MANY_FROM_ADDRESS);
            connection.close(DisconnectReason.TOO_MANY_FROM_ADDRESS);
            return;
        }
        writeHead(connection, HttpResponseStatus.SWITCHING_PROTOCOLS, answer.headers());
        conversation.becomeWebSocket(next);
    }

    /** Runs if the peer goes before it is answered. */
    public void onAbandoned(Runnable action) {
        onAbandoned = action;
    }

    void abandon() {
        // Whoever was to answer may keep this object, but its connection no longer counts it.
        body = new byte[0];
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
        headers.put("Date", DateFormatter.format(Date.from(Instant.now())));
        boolean hasContent = response.status() >= 200 && response.status() != 204 && response.status() != 304;
        if (hasContent) {
            headers.put("Content-Type", response.contentType());
            headers.put("Content-Length", Integer.toString(response.body().length));
        }
        headers.put("Connection", keepAlive ? "keep-alive" : "close");
        writeHead(connection, HttpResponseStatus.valueOf(response.status()), headers);
        if (withBody && hasContent && response.body().length > 0) {
            connection.output().addBytes(response.body(), response.body().length);
        }
    }

    static void writeRefusal(Connection connection, DisconnectReason reason) {
        write(connection, RequestRules.unavailable(reason.sentence()), false, true);
    }

    private static void writeHead(Connection connection, HttpResponseStatus status, Map<String, String> headers) {
        StringBuilder text = new StringBuilder("HTTP/1.1 ").append(status).append("\r\n");
        headers.forEach(
                (name, value) -> text.append(Printable.of(name + ": " + value)).append("\r\n"));
        byte[] bytes = text.append("\r\n").toString().getBytes(ISO_8859_1);
        connection.output().addBytes(bytes, bytes.length);
    }
}
