package org.simsa.core.delivery;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.simsa.api.Message;
import org.simsa.api.ModuleConnection;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.routing.CallLink;
import org.simsa.spi.routing.CallSession;
import org.simsa.spi.routing.Refusal;
import org.simsa.spi.settings.LimitSettings;

/** One hosted module's connection to another, which sees it as an ordinary client. */
final class OutgoingConnection implements CallLink {
    /** How much may wait in either direction before sending is refused, or the other module is held. */
    private static final int WINDOW = 1024 * 1024;

    /** All of a module's connections together may hold as much as this many single ones. */
    private static final int BACKLOGS_IN_ALL = 2;

    private final Map<VersionLink, ModuleConnection.Listener> listeners = new ConcurrentHashMap<>(2);
    private final AtomicLong bytesInTransit = new AtomicLong();
    private final List<String> names;
    private final Optional<String> room;
    private final Optional<String> secret;
    private final OutgoingConnections calls;
    private final HostServices services;
    private final Mailbox mailbox;
    private volatile int waitingBytes;
    private volatile boolean ended;

    // The router thread's side.
    private final CompletableFuture<CallSession> accepted = new CompletableFuture<>();
    private final SenderQueue answers = new SenderQueue();
    private CompletableFuture<CallSession> lastStep = accepted;
    private boolean overflowed;

    OutgoingConnection(
            List<String> names,
            Optional<String> room,
            Optional<String> secret,
            OutgoingConnections calls,
            HostServices services,
            Mailbox mailbox) {
        this.room = room;
        this.secret = secret;
        this.names = names;
        this.calls = calls;
        this.services = services;
        this.mailbox = mailbox;
    }

    boolean send(VersionLink sender, SendGate gate, Message message) {
        if (ended || !listeners.containsKey(sender) || bytesInTransit.get() + waitingBytes >= WINDOW) {
            return false;
        }
        int cost = message.length() + MailboxTask.OVERHEAD;
        if (!calls.hasRoomFor(bytesInTransit.get() + waitingBytes + cost)) {
            return false;
        }
        byte[] bytes = message.bytes();
        gate.pass(bytes.length, () -> {
            bytesInTransit.addAndGet(cost);
            withSession(session -> {
                session.send(bytes, 0, bytes.length);
                setWaiting(session.waitingBytes());
                bytesInTransit.addAndGet(-cost);
            });
        });
        return true;
    }

    /** Finishes rather than closes, so that what still waits for the other module reaches it. */
    void hangUp(boolean givesUpSeat) {
        withSession(givesUpSeat ? CallSession::quit : CallSession::finish);
    }

    /** Runs the steps on the router thread, in order, once the other module has accepted. */
    private void withSession(Consumer<CallSession> step) {
        services.thread()
                .execute(() -> lastStep = lastStep.thenApply(session -> {
                    step.accept(session);
                    return session;
                }));
    }

    @Override
    public void connected(CallSession session) {
        accepted.complete(session);
    }

    @Override
    public void refused(Refusal refusal) {
        end(false, refusal.reason());
    }

    @Override
    public void closed(DisconnectReason reason) {
        end(true, reason.sentence());
    }

    private void end(boolean wasConnected, String reason) {
        ended = true;
        setWaiting(0);
        mailbox.post(answers, version -> {
            calls.forget(this);
            ModuleConnection.Listener listener = listeners.remove(version);
            if (listener != null) {
                listener.onClose(wasConnected, reason);
            }
        });
    }

    @Override
    public void deliver(byte[] bytes, int offset, int length) {
        Message message = Message.of(bytes, offset, length);
        tell(length, listener -> listener.onMessage(message));
    }

    @Override
    public void moduleFailed(String reason) {
        tell(reason.length(), listener -> listener.onError(reason));
    }

    private void tell(int length, Consumer<ModuleConnection.Listener> news) {
        if (overflowed || listeners.isEmpty()) {
            return;
        }
        boolean wasBehind = answers.queuedBytes() > WINDOW;
        mailbox.post(answers, new Answer(this, length, news));
        long cap = LimitSettings.backlogCap(services.settings());
        long capInAll = BACKLOGS_IN_ALL * cap + services.settings().get(LimitSettings.MAILBOX);
        if (answers.queuedBytes() > cap || mailbox.queuedBytes() > capInAll) {
            overflowed = true;
            withSession(session -> session.close(DisconnectReason.SLOW_READER));
        } else if (!wasBehind && answers.queuedBytes() > WINDOW) {
            accepted.join().setLagging(true);
            calls.watch(this);
        }
    }

    boolean hasCaughtUp() {
        boolean caughtUp = answers.queuedBytes() < WINDOW / 2;
        if (caughtUp) {
            accepted.join().setLagging(false);
        }
        return caughtUp;
    }

    @Override
    public void setPaused(boolean paused) {
        if (!paused) {
            setWaiting(0);
        }
    }

    private void setWaiting(int bytes) {
        calls.unsent.addAndGet(bytes - waitingBytes);
        waitingBytes = bytes;
    }

    @Override
    public Object nameOwner() {
        return calls;
    }

    @Override
    public Optional<String> wantedRoom() {
        return room;
    }

    @Override
    public Optional<String> secret() {
        return secret;
    }

    List<String> names() {
        return names;
    }

    Map<VersionLink, ModuleConnection.Listener> listeners() {
        return listeners;
    }

    private record Answer(OutgoingConnection call, int length, Consumer<ModuleConnection.Listener> news)
            implements MailboxTask {
        @Override
        public void run(VersionLink version) {
            ModuleConnection.Listener listener = call.listeners.get(version);
            if (listener != null) {
                news.accept(listener);
            }
        }

        @Override
        public int cost() {
            return OVERHEAD + length;
        }
    }
}
