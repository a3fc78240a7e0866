package org.simsa.carrier.server;

import static java.util.Objects.requireNonNull;

import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.simsa.carrier.BinaryFields;
import org.simsa.carrier.RelayOperation;
import org.simsa.carrier.link.CarriedLink;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.routing.CallLink;
import org.simsa.spi.routing.CallSession;
import org.simsa.spi.routing.ClientSession;
import org.simsa.spi.routing.Refusal;

/** A connection that a module of a {@link RemoteHost} has made to another, which sees it as an ordinary client. */
final class RemoteCall implements CallLink {
    /** A host may hold the other module only after it has taken this much more, as a client with a socket must. */
    private static final int BYTES_PER_HOLD = 256 * 1024;

    private final RemoteHost host;
    private final long target;
    private final String room;
    private final Optional<String> secret;
    private final Runnable onRoom = this::reconsiderLag;
    private @Nullable CallSession session;
    private int takenBytes;
    private int waitingBytes;
    private boolean paused;
    private boolean holding;
    private boolean held;
    private long bytesSinceHold;
    private boolean ended;

    RemoteCall(RemoteHost host, long target, String room, Optional<String> secret) {
        this.room = room;
        this.secret = secret;
        this.host = host;
        this.target = target;
    }

    void hear(RelayOperation op, ByteBuffer in) {
        CallSession router = requireNonNull(session, "a connection was used before it was accepted");
        switch (op) {
            case MESSAGE -> send(router, BinaryFields.count(in), in);
            case HOLD -> {
                holding = BinaryFields.flag(in);
                reconsiderLag();
            }
            case LEAVE -> {
                if (BinaryFields.laterFlag(in)) {
                    router.quit();
                } else {
                    router.finish();
                }
            }
            case END -> router.close(DisconnectReason.SLOW_READER);
            default -> throw new IllegalArgumentException(op + " is not for a connection to say");
        }
    }

    private void send(CallSession router, int length, ByteBuffer in) {
        if (!host.mayPass(in.array(), in.position(), length)) {
            dropped(length);
            return;
        }
        router.send(in.array(), in.position(), length);
        credit(length + CarriedLink.MESSAGE_OVERHEAD);
        if (!setWaiting(router.waitingBytes())) {
            router.close(DisconnectReason.OUT_OF_MEMORY);
        }
    }

    /** Its id as the other module's client, once it is connected. */
    Stream<Integer> clientId() {
        return session instanceof ClientSession client ? Stream.of(client.id()) : Stream.empty();
    }

    void dropped(int length) {
        moduleFailed("the message is longer than the server's limit.payload allows");
        credit(length + CarriedLink.MESSAGE_OVERHEAD);
    }

    private void credit(int bytes) {
        takenBytes += bytes;
        if (!paused && takenBytes >= CarriedLink.CLIENT_WINDOW / 2) {
            host.say(RelayOperation.CREDIT, target).add(takenBytes);
            takenBytes = 0;
        }
    }

    private boolean setWaiting(int bytes) {
        int change = bytes - waitingBytes;
        waitingBytes = bytes;
        return host.countWaiting(change);
    }

    private void reconsiderLag() {
        held = holding && (held || bytesSinceHold >= BYTES_PER_HOLD);
        bytesSinceHold = held ? 0 : bytesSinceHold;
        requireNonNull(session).setLagging(!host.carrier().hasRoom(onRoom) || held);
    }

    void end(DisconnectReason reason) {
        ended = true;
        if (session != null) {
            session.close(reason);
        }
    }

    @Override
    public void connected(CallSession accepted) {
        session = accepted;
        host.say(RelayOperation.ACCEPTED, target);
        if (ended) {
            host.carrier().thread().execute(() -> end(DisconnectReason.MODULE_ENDED));
        }
    }

    @Override
    public void refused(Refusal refusal) {
        host.say(RelayOperation.REFUSED, target).add(refusal.reason());
        host.forget(target, onRoom);
    }

    @Override
    public void closed(DisconnectReason reason) {
        setWaiting(0);
        host.say(RelayOperation.CLOSED, target).add(reason.name());
        host.forget(target, onRoom);
    }

    @Override
    public void deliver(byte[] bytes, int offset, int length) {
        if (!ended && host.isFarBehind()) {
            ended = true;
            host.carrier().thread().execute(() -> end(DisconnectReason.SLOW_READER));
        } else if (!ended) {
            host.say(RelayOperation.SEND, target).add(bytes, offset, length);
            bytesSinceHold += length + CarriedLink.MESSAGE_OVERHEAD;
            reconsiderLag();
        }
    }

    @Override
    public void moduleFailed(String reason) {
        host.say(RelayOperation.FAILURE, target).add(reason);
    }

    @Override
    public void setPaused(boolean nowPaused) {
        paused = nowPaused;
        if (!paused) {
            setWaiting(0);
            credit(0);
        }
    }

    @Override
    public Object nameOwner() {
        return host;
    }

    @Override
    public Optional<String> wantedRoom() {
        return Optional.of(room).filter(name -> !name.isEmpty());
    }

    @Override
    public Optional<String> secret() {
        return secret;
    }
}
