package org.simsa.transport.simsa;

import java.nio.ByteBuffer;
import java.util.Base64;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.simsa.carrier.Carrier;
import org.simsa.carrier.server.HostRights;
import org.simsa.carrier.server.RemoteHost;
import org.simsa.spi.AdminException;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.routing.Refusal;
import org.simsa.spi.settings.LimitSettings;
import org.simsa.transport.connection.Network;
import org.simsa.transport.wire.FrameLimits;

/**
 * The carrier of a {@code simsa run}, inside a session on the module port. Its bytes travel as Base64 in {@code _MSG}
 * frames, so TLS, the secret and resuming are those of any alien.
 */
final class HostTunnel implements Carrier.Transport, HostRights {
    /** Each frame holds this much of the stream. A link that breaks often can only bring small frames through. */
    private static final int CHUNK_BYTES = 768;

    private static final int MOST_BACKLOG = 32 * 1024;

    /** These hold whatever {@code limit.payload} is. */
    static final FrameLimits FRAMES = new FrameLimits(2 * CHUNK_BYTES, 1024, 100);

    private final LinkKeeper keeper;
    private final ModuleAdmission admission;
    private final String secret;
    private final String owner;
    private final Consumer<String> endPredecessor;
    private final Carrier carrier;
    private final RemoteHost host;
    private ByteBuffer unsent = ByteBuffer.allocate(0);
    private @Nullable Runnable written;

    /** @param endPredecessor is told each name that a module is about to take */
    HostTunnel(LinkKeeper keeper, ModuleAdmission admission, String secret, Consumer<String> endPredecessor) {
        Network network = keeper.peer().network();
        this.keeper = keeper;
        this.admission = admission;
        this.secret = secret;
        this.owner = admission.ownerOf(secret).orElse("");
        this.endPredecessor = endPredecessor;
        this.carrier = new Carrier(
                network.thread(),
                this,
                () -> RemoteHost.largestOperation(network.limits().settings()));
        this.host = admission.hosts.serve(carrier, this);
        keeper.accept("MID", 0, 0);
        keeper.peer().setConnecting(false);
    }

    void receive(byte[] base64, int offset, int length) {
        ByteBuffer bytes;
        try {
            bytes = Base64.getDecoder().decode(ByteBuffer.wrap(base64, offset, length));
        } catch (IllegalArgumentException e) {
            carrier.fail("sent a _MSG that is not Base64");
            return;
        }
        carrier.receive(bytes.array(), 0, bytes.limit());
    }

    @Override
    public void write(byte[] batch, Runnable whenWritten) {
        unsent = ByteBuffer.wrap(batch);
        written = whenWritten;
        flushed();
    }

    /** The socket may have room for more. */
    void flushed() {
        while (unsent.hasRemaining()
                && keeper.peer().backlog() < MOST_BACKLOG
                && !keeper.peer().isEnding()) {
            byte[] chunk = new byte[Math.min(CHUNK_BYTES, unsent.remaining())];
            unsent.get(chunk);
            byte[] text = Base64.getEncoder().encode(chunk);
            keeper.peer().send(keeper.replies().dialect().message, text, 0, text.length);
        }
        if (!unsent.hasRemaining() && written != null) {
            unsent = ByteBuffer.allocate(0);
            carrier.thread().execute(written);
            written = null;
        }
    }

    @Override
    public void fail(String reason) {
        keeper.replies().error("this host " + reason);
        end(DisconnectReason.PROTOCOL_ERROR);
    }

    void end(DisconnectReason reason) {
        host.end(reason);
        keeper.replies().quit(reason);
    }

    boolean hasModule(String name) {
        return host.hasModule(name);
    }

    long heldBytes() {
        return carrier.heldBytes() + unsent.capacity();
    }

    @Override
    public String owner() {
        return owner;
    }

    @Override
    public boolean isPushed() {
        return false;
    }

    @Override
    public int mostCalls() {
        return keeper.peer().network().limits().settings().get(LimitSettings.CONNECTIONS_PER_ADDRESS);
    }

    @Override
    public boolean isAway() {
        return keeper.isAway();
    }

    @Override
    public String admit(String name) {
        if (!admission.accepts(secret)) {
            throw new AdminException(DisconnectReason.WRONG_SECRET.sentence());
        }
        String listed = admission.listedName(name, secret);
        Optional<Refusal> refusal = admission.refusal(
                listed, secret, keeper.peer().network().router().directory());
        if (refusal.isPresent()) {
            throw new AdminException(refusal.get().reason());
        }
        endPredecessor.accept(listed);
        return listed;
    }
}
