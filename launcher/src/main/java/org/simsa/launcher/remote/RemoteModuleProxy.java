package org.simsa.launcher.remote;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.jspecify.annotations.Nullable;
import org.simsa.client.Endpoint;
import org.simsa.client.ResumingConnection;
import org.simsa.launcher.cli.DaemonThreads;
import org.simsa.launcher.cli.ServerAddress;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.Printable;
import org.simsa.spi.routing.ClientInfo;
import org.simsa.spi.routing.ModuleLink;
import org.simsa.spi.routing.ModuleSession;
import org.simsa.spi.routing.Refusal;
import org.simsa.spi.routing.RouterThread;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Stands in the runner's core for another module of the real server, so that {@code ModuleContext.connect} works. */
final class RemoteModuleProxy implements ModuleLink {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.run");
    private static final int ROOM_BYTES = 64 * 1024;
    private static final int MESSAGE_OVERHEAD = 64;

    private final ServerAddress server;
    private final RouterThread thread;
    private final ServerReader reader;
    private final Map<Integer, Call> calls = new HashMap<>();
    private @Nullable ModuleSession session;
    private int remoteMid;
    private long queuedBytes;

    /** One connection to the real module. Its writes have a thread of their own, since they can block. */
    private record Call(ResumingConnection wire, ExecutorService writer) {}

    RemoteModuleProxy(ServerAddress server, RouterThread thread) {
        this.server = server;
        this.thread = thread;
        reader = new ServerReader(thread);
    }

    void setRemoteMid(int mid) {
        remoteMid = mid;
    }

    private ModuleSession session() {
        return requireNonNull(session);
    }

    @Override
    public void accepted(ModuleSession granted) {
        session = granted;
    }

    @Override
    public void refused(Refusal refusal) {
        LOG.warn("Cannot stand in for module {}: {}", remoteMid, Printable.of(refusal.reason()));
    }

    @Override
    public void join(ClientInfo client) {
        try {
            ResumingConnection wire = server.endpoint(Endpoint.CLIENT_PORT).join(client.name(), remoteMid, true);
            Call call = new Call(wire, Executors.newSingleThreadExecutor(DaemonThreads.named("call-writer")));
            calls.put(client.id(), call);
            DaemonThreads.start("call-reader", () -> listen(client.id(), wire));
        } catch (IOException e) {
            LOG.warn("Cannot connect to module {}: {}", remoteMid, Printable.of(String.valueOf(e.getMessage())));
            thread.execute(() -> session().kick(client.id()));
        }
    }

    private void listen(int id, ResumingConnection wire) {
        try (wire) {
            reader.pump(wire, frame -> {
                if (frame.tag().equals("_MSG")) {
                    byte[] payload = frame.payload();
                    session().send(id, payload, 0, payload.length);
                } else {
                    session().reportFailure(id, frame.reason());
                }
            });
        } catch (InterruptedException e) {
            LOG.debug("A connection to another module broke", e);
        }
        thread.execute(() -> session().kick(id));
    }

    @Override
    public void deliver(ClientInfo from, byte[] bytes, int offset, int length) {
        Call call = calls.get(from.id());
        if (call == null) {
            return;
        }
        byte[] payload = Arrays.copyOfRange(bytes, offset, offset + length);
        queuedBytes += length + MESSAGE_OVERHEAD;
        call.writer().execute(() -> {
            call.wire().sendMessage(payload);
            thread.execute(() -> {
                queuedBytes -= length + MESSAGE_OVERHEAD;
                session().ready();
            });
        });
    }

    @Override
    public void leave(ClientInfo client) {
        Call call = calls.remove(client.id());
        if (call != null) {
            call.writer().execute(call.wire()::finish);
            call.writer().shutdown();
        }
    }

    @Override
    public boolean hasRoomFor(ClientInfo client) {
        return queuedBytes < ROOM_BYTES;
    }

    @Override
    public boolean overloaded() {
        return false;
    }

    @Override
    public Optional<Boolean> hasUnhandled(ClientInfo client) {
        return Optional.empty();
    }

    @Override
    public void setPaused(boolean paused) {
        reader.setPaused(this, paused);
    }

    @Override
    public long queuedBytes() {
        return queuedBytes;
    }

    @Override
    public void closed(DisconnectReason reason) {
        calls.values().forEach(call -> call.writer().execute(call.wire()::quit));
    }
}
