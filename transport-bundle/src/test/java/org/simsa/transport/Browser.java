package org.simsa.transport;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.WebSocket;
import java.nio.ByteBuffer;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;

/** The JDK's WebSocket client, which is as strict as a browser. Binary messages are shown in hex. */
final class Browser implements WebSocket.Listener, AutoCloseable {
    private final BlockingQueue<String> received = new LinkedBlockingQueue<>();
    private final StringBuilder partial = new StringBuilder();
    final WebSocket socket;

    Browser(HttpClient client, String url, String origin) {
        this(client.newWebSocketBuilder().header("Origin", origin), url);
    }

    Browser(WebSocket.Builder builder, String url) {
        socket = builder.buildAsync(URI.create(url), this).join();
    }

    Browser(String url) {
        this(HttpClient.newHttpClient(), url, "http://localhost:8000");
    }

    Browser send(String text) {
        socket.sendText(text, true).join();
        return this;
    }

    String read() throws InterruptedException {
        return received.poll(20, TimeUnit.SECONDS);
    }

    @Override
    public CompletionStage<?> onText(WebSocket from, CharSequence text, boolean last) {
        partial.append(text);
        if (last) {
            received.add(partial.toString());
            partial.setLength(0);
        }
        from.request(1);
        return null;
    }

    @Override
    public CompletionStage<?> onBinary(WebSocket from, ByteBuffer bytes, boolean last) {
        return onText(from, ByteBufUtil.hexDump(Unpooled.wrappedBuffer(bytes)), last);
    }

    @Override
    public CompletionStage<?> onPong(WebSocket from, ByteBuffer bytes) {
        return onText(from, "pong " + UTF_8.decode(bytes), true);
    }

    @Override
    public CompletionStage<?> onClose(WebSocket from, int status, String reason) {
        received.add("closed " + status);
        return null;
    }

    @Override
    public void close() {
        socket.abort();
    }
}
