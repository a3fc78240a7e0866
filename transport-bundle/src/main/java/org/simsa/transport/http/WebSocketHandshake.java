package org.simsa.transport.http;

import io.netty.buffer.Unpooled;
import io.netty.handler.codec.http.DefaultFullHttpRequest;
import io.netty.handler.codec.http.EmptyHttpHeaders;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.websocketx.WebSocketDecoderConfig;
import io.netty.handler.codec.http.websocketx.WebSocketHandshakeException;
import io.netty.handler.codec.http.websocketx.WebSocketServerHandshaker13;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.simsa.net.WebResponse;

/** Netty's handshaker, used for its checks and its answer alone: the connection writes all its output itself. */
final class WebSocketHandshake extends WebSocketServerHandshaker13 {
    private static final Pattern SIXTEEN_BYTES = Pattern.compile("[A-Za-z0-9+/]{22}==");

    private WebSocketHandshake() {
        super(null, null, WebSocketDecoderConfig.newBuilder().build());
    }

    /** Status 101 with its headers, or a refusal that says what is wrong. */
    static WebResponse answer(HttpRequest head) {
        List<String> keys = head.headers().getAll(HttpHeaderNames.SEC_WEBSOCKET_KEY);
        String version = head.headers().get(HttpHeaderNames.SEC_WEBSOCKET_VERSION);
        if (!"13".equals(version)) {
            return refusal(version == null ? 400 : 426, "Sec-WebSocket-Version must be 13");
        }
        if (head.protocolVersion().equals(HttpVersion.HTTP_1_0)) {
            return refusal(400, "HTTP/1.0 has none");
        }
        if (keys.size() != 1 || !SIXTEEN_BYTES.matcher(keys.get(0)).matches()) {
            return refusal(400, "Sec-WebSocket-Key must be 16 bytes in Base64");
        }
        FullHttpRequest whole = new DefaultFullHttpRequest(
                head.protocolVersion(),
                head.method(),
                head.uri(),
                Unpooled.EMPTY_BUFFER,
                head.headers(),
                EmptyHttpHeaders.INSTANCE);
        try {
            FullHttpResponse granted = new WebSocketHandshake().newHandshakeResponse(whole, null);
            String accept = granted.headers().get(HttpHeaderNames.SEC_WEBSOCKET_ACCEPT);
            granted.release();
            Map<String, String> headers =
                    Map.of("Upgrade", "websocket", "Connection", "Upgrade", "Sec-WebSocket-Accept", accept);
            return new WebResponse(101, "", new byte[0], headers);
        } catch (WebSocketHandshakeException wrong) {
            return refusal(400, String.valueOf(wrong.getMessage()));
        }
    }

    private static WebResponse refusal(int status, String why) {
        WebResponse text = RequestRules.refusal(status, "This path needs a WebSocket handshake: " + why + ".");
        return new WebResponse(status, text.contentType(), text.body(), Map.of("Sec-WebSocket-Version", "13"));
    }
}
