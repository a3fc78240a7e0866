package org.simsa.transport.gateway;

import static java.util.Objects.requireNonNull;

import java.net.InetAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.simsa.net.GatewaySession;
import org.simsa.net.WebResponse;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.routing.ClientLink;
import org.simsa.spi.routing.ClientSession;
import org.simsa.spi.routing.Refusal;
import org.simsa.spi.routing.SharedMessages;
import org.simsa.transport.connection.MemoryHolder;
import org.simsa.transport.connection.MessageRate;
import org.simsa.transport.connection.Network;
import org.simsa.transport.http.Exchange;
import org.simsa.transport.http.ForeignResponses;

/** A gateway's peer that has no socket of its own: it posts what it sends, and polls for what it is sent. */
final class PollingSession implements GatewaySession, MemoryHolder {
    /** How long an ended session waits for the poll that fetches its last messages. */
    private static final long FAREWELL_NANOS = TimeUnit.SECONDS.toNanos(5);

    /** More in one post can take many times the memory that its body did. */
    private static final int FEW_MESSAGES = 16;

    private final GatewayPort port;
    private final Network network;
    private final String id;
    private final String transport;
    private final InetAddress address;
    private final long patienceNanos;
    private final PollQueue queue;
    private final MessageRate rate = new MessageRate();
    private final Map<String, String> notes = new HashMap<>(2);
    private final Link link = new Link();

    /** What was passed on before the router accepted, which takes a moment in a cluster. One post at most. */
    private final List<byte[]> early = new ArrayList<>();

    private @Nullable ClientSession session;
    private @Nullable Runnable heldAnswer;
    private String lastPostTicket = "";
    private long lastRequest;
    private long restsUntil = Long.MIN_VALUE;
    private long chargedBytes;
    private boolean paused;
    private boolean updateScheduled;
    private boolean answersAtOnce;
    private boolean overflowed;
    private boolean outOfMemory;
    private boolean saidFarewell;
    private boolean ended;

    PollingSession(GatewayPort port, Exchange first, String transport, Duration patience) {
        this.port = port;
        this.network = port.network;
        this.id = port.newSessionId();
        this.transport = transport;
        this.address = first.visitor();
        this.patienceNanos = patience.toNanos();
        this.queue = new PollQueue(network, this::pollResponse);
        this.lastRequest = network.now();
    }

    /** If the gateway fails, the messages are lost, so the session cannot go on. */
    private WebResponse pollResponse(List<byte[]> messages) {
        return port.gateway().pollResponse(this, messages).orElseGet(() -> {
            network.thread().execute(() -> close(DisconnectReason.SERVER_ERROR));
            return ForeignResponses.failure();
        });
    }

    void begin() {
        port.pollingSessions.put(id, this);
        port.join(link);
    }

    void poll(Exchange exchange, String ticket, int mostMessages) {
        lastRequest = network.now();
        queue.hold(exchange, ticket, mostMessages);
        scheduleUpdate();
    }

    /** The answer is held back while the module is behind, which is how a polling peer is paused. */
    void post(Exchange exchange, String ticket, List<byte[]> messages, WebResponse answer) {
        lastRequest = network.now();
        if (heldAnswer != null) {
            exchange.respond(WebResponse.text(429, "Wait for the answer to the previous request.\n"));
            return;
        }
        if (messages.size() > FEW_MESSAGES && network.budget().isOverrun()) {
            exchange.respond(WebResponse.text(503, DisconnectReason.OUT_OF_MEMORY.sentence() + "\n"));
            evict();
            return;
        }
        if (ticket.isEmpty() || !ticket.equals(lastPostTicket)) {
            lastPostTicket = ticket;
            for (byte[] message : messages) {
                if (!port.gateway().onMessage(this, message)) {
                    exchange.fail();
                    return;
                }
            }
        }
        heldAnswer = () -> exchange.respond(answer);
        update();
    }

    void setAnswersAtOnce(boolean atOnce) {
        answersAtOnce = atOnce;
        update();
    }

    boolean hasEnded() {
        return ended;
    }

    /** False if the session has ended, moved or missed a message meanwhile. */
    boolean moveTo(SocketSession socket) {
        if (ended || session == null || overflowed || outOfMemory) {
            return false;
        }
        ended = true;
        queue.takeAll().forEach(socket::toPeer);
        session.setLagging(false);
        socket.succeed(this, session);
        socket.setPaused(paused);
        link.target = socket;
        update();
        return true;
    }

    private void scheduleUpdate() {
        if (!updateScheduled) {
            updateScheduled = true;
            network.thread().execute(() -> {
                updateScheduled = false;
                update();
            });
        }
    }

    private void update() {
        if (overflowed && !ended) {
            drop(DisconnectReason.SLOW_READER);
        } else if (outOfMemory && !ended) {
            endForMemory();
        }
        if (queue.backlog() > 0 || ended || answersAtOnce || queue.hasWaited(patienceNanos)) {
            queue.answer();
        }
        boolean hasRoom = session != null && !paused;
        if (heldAnswer != null && (ended || (hasRoom && network.thread().nanoTime() >= restsUntil))) {
            Runnable answer = heldAnswer;
            heldAnswer = null;
            answer.run();
        }
        long waiting = ended || session == null ? 0 : session.waitingBytes();
        network.budget().charge(waiting - chargedBytes);
        chargedBytes = waiting;
        if (ended && queue.backlog() == 0) {
            queue.takeAll();
            port.pollingSessions.remove(id);
            network.forget(this);
        } else if (!ended && session != null) {
            session.setLagging(queue.backlog() > network.limits().laggingBacklog());
        }
    }

    @Override
    public void tick(long now) {
        if (queue.isPolled() || heldAnswer != null) {
            lastRequest = now;
        }
        if (network.hasPassed(lastRequest, ended ? FAREWELL_NANOS : patienceNanos)) {
            drop(DisconnectReason.ABANDONED);
        }
        update();
    }

    @Override
    public void evict() {
        endForMemory();
        update();
    }

    /** The queue goes first, so that the next poll finds the reason in it. */
    private void endForMemory() {
        queue.takeAll();
        close(DisconnectReason.OUT_OF_MEMORY);
    }

    private void drop(DisconnectReason reason) {
        close(reason);
        queue.takeAll();
    }

    @Override
    public void close(DisconnectReason reason) {
        requireNonNull(reason);
        if (session != null && !ended) {
            session.close(reason);
        } else {
            closed(reason);
        }
    }

    @Override
    public void join(String again) {}

    @Override
    public void toModule(byte[] message) {
        if (session == null && !ended) {
            early.add(requireNonNull(message));
        } else if (session != null && !ended) {
            session.send(message, 0, message.length);
            restsUntil = network.thread().nanoTime() + rate.charge(network);
        }
    }

    @Override
    public void toPeer(byte[] message) {
        overflowed |= queue.backlog() > network.limits().backlog();
        // Each session has a copy of its own, so one broadcast could fill the heap.
        outOfMemory |= queue.backlog() + message.length > Network.SMALLEST_READ
                && network.budget().isOverrun();
        if (!ended && !overflowed && (!outOfMemory || saidFarewell)) {
            queue.add(message);
        }
        scheduleUpdate();
    }

    @Override
    public long heldBytes() {
        return queue.heldBytes() + chargedBytes;
    }

    @Override
    public String id() {
        return id;
    }

    @Override
    public String transport() {
        return transport;
    }

    @Override
    public Map<String, String> notes() {
        return notes;
    }

    @Override
    public String listener() {
        return port.name;
    }

    @Override
    public InetAddress address() {
        return address;
    }

    @Override
    public String toString() {
        return (session == null ? "a polling session" : "client " + session.id()) + " from " + address.getHostAddress()
                + " on the " + port.name + " port";
    }

    private void closed(DisconnectReason reason) {
        end(reason, reason.sentence());
    }

    private void end(DisconnectReason reason, String sentence) {
        // The gateway may close the session again from within its farewell.
        if (!ended && !saidFarewell) {
            saidFarewell = true;
            port.gateway().farewell(this, reason, sentence).ifPresent(this::toPeer);
            ended = true;
            lastRequest = network.now();
            network.recordEnd(this, reason);
            scheduleUpdate();
        }
    }

    /** The router's way to this peer, which after an upgrade leads to the WebSocket instead. */
    private final class Link implements ClientLink {
        private @Nullable SocketSession target;

        @Override
        public void accepted(ClientSession accepted) {
            session = accepted;
            if (ended) {
                accepted.close(DisconnectReason.ABANDONED);
            }
            early.forEach(PollingSession.this::toModule);
            early.clear();
            scheduleUpdate();
        }

        @Override
        public void refused(Refusal refusal) {
            end(DisconnectReason.REFUSED, refusal.reason());
        }

        @Override
        public void deliver(byte[] bytes, int offset, int length) {
            if (target != null) {
                target.deliver(bytes, offset, length);
            } else {
                toPeer(Arrays.copyOfRange(bytes, offset, offset + length));
            }
        }

        @Override
        public void deliver(SharedMessages messages, int from, int to) {
            if (target != null) {
                target.deliver(messages, from, to);
            } else {
                ClientLink.super.deliver(messages, from, to);
            }
        }

        @Override
        public void moduleFailed(String reason) {
            GatewaySession current = target != null ? target : PollingSession.this;
            port.gateway().failureNotice(current, reason).ifPresent(current::toPeer);
        }

        @Override
        public void setPaused(boolean nowPaused) {
            if (target != null) {
                target.setPaused(nowPaused);
            } else {
                paused = nowPaused;
                scheduleUpdate();
            }
        }

        @Override
        public void closed(DisconnectReason reason) {
            if (target != null) {
                target.closed(reason);
            } else {
                PollingSession.this.closed(reason);
            }
        }

        @Override
        public String address() {
            return address.getHostAddress();
        }

        @Override
        public String transport() {
            return transport;
        }

        @Override
        public boolean usesEnvelopes() {
            return false;
        }
    }
}
