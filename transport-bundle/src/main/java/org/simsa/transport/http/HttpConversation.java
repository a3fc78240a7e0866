package org.simsa.transport.http;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBufUtil;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.handler.codec.http.QueryStringDecoder;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.simsa.net.WebResponse;
import org.simsa.net.admin.ApiHandler;
import org.simsa.spi.DisconnectReason;
import org.simsa.transport.connection.Connection;
import org.simsa.transport.connection.Conversation;
import org.simsa.transport.wire.GrowingBytes;

/** A connection while it speaks HTTP: it collects each request and has them answered one at a time, in order. */
public final class HttpConversation extends SimpleChannelInboundHandler<HttpObject> implements Conversation {
    /** With this many requests ahead of their turn, or this much in them, no more are read. No browser sends any. */
    private static final int MOST_WAITING = 16;

    private static final int MOST_WAITING_BYTES = 64 * 1024;

    private static final Set<DisconnectReason> NO_ROOM = Set.of(
            DisconnectReason.MEMORY_FULL, DisconnectReason.OUT_OF_MEMORY, DisconnectReason.TOO_MANY_FROM_ADDRESS);
    private static final byte[] CONTINUE = "HTTP/1.1 100 Continue\r\n\r\n".getBytes(US_ASCII);

    final Connection connection;
    private final Consumer<Exchange> site;
    private final Set<String> monitoringPaths;
    private final RequestGate gate;
    private final MeasuredRequestDecoder decoder;
    private final Queue<Exchange> waiting = new ArrayDeque<>(1);
    private final GrowingBytes body = new GrowingBytes();
    private @Nullable HttpRequest head;
    private ApiHandler.@Nullable BodyLimit apiLimit;
    private ApiTurns.@Nullable Turn turn;
    private @Nullable Exchange current;
    private long chargedBytes;
    private long bodyBytes;
    private boolean keepsBody;
    private boolean owesContinue;
    private boolean hasAsked;
    private boolean inputEnded;
    private boolean lastRequestRead;

    /** The answer to bad input, which waits behind those to the good requests before it. */
    private @Nullable WebResponse finalRefusal;

    /**
     * @param monitoringPaths what is served even to a connection that the server has no room for
     * @param sloppy as {@code Gateway.toleratesSloppyHttp}
     */
    public HttpConversation(
            Connection connection, Consumer<Exchange> site, Set<String> monitoringPaths, boolean sloppy) {
        this.gate = new RequestGate(connection, this::hasRoom);
        this.monitoringPaths = monitoringPaths;
        this.decoder = new MeasuredRequestDecoder(connection, sloppy);
        this.connection = connection;
        this.site = site;
    }

    /** Puts the gate, the decoder and this conversation in front of the connection. */
    @Override
    public void begin() {
        connection.addDecoder(gate);
        connection.addDecoder(decoder);
        connection.addDecoder(this);
    }

    @Override
    public boolean servesMonitoring() {
        return !monitoringPaths.isEmpty();
    }

    @Override
    protected void channelRead0(ChannelHandlerContext context, HttpObject part) {
        if (connection.isEnding() || lastRequestRead) {
            decoder.requestEnded();
            return;
        }
        if (part.decoderResult().isFailure()) {
            refuse(RequestRules.refusalOf(part.decoderResult().cause()));
            return;
        }
        if (part instanceof HttpRequest request) {
            DisconnectReason refusal = connection.refusal();
            if (refusal != null && !takesReserve(request)) {
                // What is sent behind a monitoring request must not cost that its answer.
                if (!hasAsked) {
                    close(refusal);
                }
                return;
            }
            hasAsked = true;
            Optional<WebResponse> broken = RequestRules.refusalOf(request);
            if (broken.isPresent()) {
                refuse(broken.get());
                return;
            }
            head = request;
            restartConnectTime();
            prepareForBody(request);
            next();
        }
        if (part instanceof HttpContent content && head != null) {
            collect(content);
        }
        connection.charge();
    }

    /** What the head alone rules out is refused at once, so that a peer that waits for leave to send sends nothing. */
    private void prepareForBody(HttpRequest request) {
        bodyBytes = 0;
        keepsBody = true;
        owesContinue = HttpUtil.is100ContinueExpected(request);
        apiLimit = site instanceof MainSite main ? main.bodyLimit(request) : null;
        long announced = HttpUtil.getContentLength(request, 0L);
        if (refusesSize(announced) || apiLimit == null || !(site instanceof MainSite main)) {
            return;
        }
        keepsBody = apiLimit.kept();
        long length = HttpUtil.isTransferEncodingChunked(request) ? apiLimit.bytes() : announced;
        long cost = (keepsBody ? length : 0) + apiLimit.otherBytes();
        turn = cost > ApiTurns.FREE_BYTES ? main.turns.ask(connection.network(), cost, this::goOn) : null;
    }

    private boolean refusesSize(long bytes) {
        int payload = connection.network().limits().frames().payload();
        if (bytes <= (apiLimit == null ? payload : apiLimit.bytes())) {
            return false;
        }
        refuse(
                apiLimit == null
                        ? RequestRules.refusal(413, "A request may have " + payload + " bytes (limit.payload).")
                        : apiLimit.refusal());
        return true;
    }

    /** The peer has all of {@code limit.connect-time} for its body, however long the connection was idle or kept waiting. */
    private void restartConnectTime() {
        connection.setConnecting(current == null && waiting.isEmpty());
    }

    private void goOn() {
        if (connection.conversation() == this) {
            next();
            gate.passOn();
        }
    }

    /** The reserve is for one monitoring request without a body. */
    private boolean takesReserve(HttpRequest request) {
        boolean takes = !hasAsked
                && monitoringPaths.contains(new QueryStringDecoder(request.uri()).rawPath())
                && HttpUtil.getContentLength(request, 0L) == 0
                && !HttpUtil.isTransferEncodingChunked(request);
        if (takes) {
            connection.network().reserve().serve(connection);
        }
        return takes;
    }

    private void collect(HttpContent content) {
        byte[] bytes = ByteBufUtil.getBytes(content.content());
        connection.network().countRead(bytes.length);
        bodyBytes += bytes.length;
        if (refusesSize(bodyBytes)) {
            return;
        }
        body.add(bytes, 0, keepsBody ? bytes.length : 0);
        if (!(content instanceof LastHttpContent)) {
            return;
        }
        try {
            Exchange exchange =
                    new Exchange(this, requireNonNull(head), Arrays.copyOf(body.array(), body.size()), turn);
            turn = null;
            waiting.add(exchange);
            connection.setConnecting(false);
            lastRequestRead = !HttpUtil.isKeepAlive(head);
            chargedBytes += exchange.heldBytes;
        } catch (IllegalArgumentException badEscape) {
            refuse(400, "The address holds a bad percent escape.");
        }
        head = null;
        decoder.requestEnded();
        body.clear();
        next();
    }

    private boolean hasRoom() {
        return waiting.size() < MOST_WAITING && chargedBytes < MOST_WAITING_BYTES && (turn == null || turn.isGranted());
    }

    private void next() {
        if (current != null || connection.isEnding() || connection.output().backlog() > 0) {
            return;
        }
        if (!waiting.isEmpty() && waiting.element().awaitsTurn()) {
            return;
        }
        current = waiting.poll();
        if (current != null) {
            chargedBytes -= current.heldBytes;
            connection.setConnecting(false);
            site.accept(current);
            gate.passOn();
        } else if (finalRefusal != null) {
            Exchange.write(connection, finalRefusal, false, true);
            close(DisconnectReason.PROTOCOL_ERROR);
        } else if (inputEnded && head != null) {
            refuse(400, "The request ended before its body did.");
        } else if (inputEnded) {
            close(DisconnectReason.ANSWERED);
        } else if (owesContinue && head != null && hasRoom()) {
            owesContinue = false;
            connection.output().addBytes(CONTINUE, CONTINUE.length);
        }
    }

    void answered(boolean keepAlive) {
        current = null;
        connection.charge();
        // While requests wait, the peer owes us none; if it does not read their answers, it stalls.
        connection.setConnecting(waiting.isEmpty());
        if (!keepAlive) {
            close(DisconnectReason.ANSWERED);
        }
    }

    void becomeWebSocket(Function<Connection, Conversation> next) {
        dropRequests();
        ChannelPipeline pipeline = connection.socket().pipeline();
        WebSocketFrames.install(connection);
        connection.setConnecting(true);
        connection.switchTo(next.apply(connection));
        connection.setUndecodedBytes(0);
        connection.charge();
        pipeline.remove(this);
        pipeline.remove(decoder);
        gate.retire();
    }

    private void refuse(int status, String reason) {
        refuse(RequestRules.refusal(status, reason));
    }

    private void refuse(WebResponse answer) {
        finalRefusal = answer;
        lastRequestRead = true;
        dropBody();
        next();
    }

    private void dropBody() {
        head = null;
        body.clear();
        if (turn != null) {
            turn.end();
            turn = null;
        }
    }

    private void dropRequests() {
        dropBody();
        waiting.forEach(Exchange::endTurn);
        waiting.clear();
    }

    @Override
    public void tick(long silentNanos) {
        if ((turn != null && turn.hasWaitedTooLong())
                || (!waiting.isEmpty() && waiting.element().hasWaitedTooLong())) {
            dropRequests();
            chargedBytes = 0;
            int seconds = ApiTurns.PATIENCE_SECONDS;
            refuse(RequestRules.unavailable(
                    "The server is busy: other requests took all the room for " + seconds + " s (flow.memory)."));
            gate.passOn();
        } else if (turn != null && !hasRoom()) {
            turn.excuseDelay();
            restartConnectTime();
        } else if (turn != null && turn.holdsOthersUp(bodyBytes)) {
            refuse(
                    408,
                    "While others wait, a body must arrive at " + ApiTurns.LEAST_BYTES_A_SECOND + " bytes a second.");
        }
    }

    @Override
    public void flushed() {
        next();
    }

    @Override
    public int read(byte[] data, int from, int to) {
        // Bytes reach the connection only if they follow an upgrade request that was not granted.
        close(DisconnectReason.PROTOCOL_ERROR);
        return to;
    }

    @Override
    public void endOfInput() {
        inputEnded = true;
        // A browser that leaves a long poll closes its socket; nothing must be written into that.
        if (current != null && current.isAbandonable()) {
            close(DisconnectReason.PEER_CLOSED);
        }
        next();
    }

    @Override
    public void close(DisconnectReason reason) {
        boolean owesAnswer = current != null ? !current.isOver() : head != null || !waiting.isEmpty();
        if (reason == connection.refusal()
                || (NO_ROOM.contains(reason) && (owesAnswer || current == null))
                || (reason == DisconnectReason.SHUTDOWN && owesAnswer)) {
            Exchange.writeRefusal(connection, reason);
        } else if (reason == DisconnectReason.CONNECT_TIMEOUT && owesAnswer) {
            WebResponse late = RequestRules.refusal(408, "The body did not arrive in time (limit.connect-time).");
            Exchange.write(connection, late, false, true);
        }
        // Browsers keep connections open for later; that one of them timed out is no fault.
        connection.finish(reason == DisconnectReason.CONNECT_TIMEOUT && hasAsked ? DisconnectReason.ANSWERED : reason);
        dropRequests();
        if (current != null) {
            current.abandon();
        }
        gate.passOn();
    }

    @Override
    public boolean isReceivingUpload() {
        return turn != null;
    }

    @Override
    public long heldBytes() {
        return gate.heldBytes()
                + decoder.heldBytes()
                + body.capacity()
                + chargedBytes
                + (current == null ? 0 : current.heldBytes);
    }

    @Override
    public String toString() {
        return "an HTTP connection";
    }
}
