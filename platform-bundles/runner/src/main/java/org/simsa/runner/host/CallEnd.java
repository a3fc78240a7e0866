package org.simsa.runner.host;

import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Queue;
import org.simsa.carrier.BinaryFields;
import org.simsa.carrier.Carrier;
import org.simsa.carrier.RelayOperation;
import org.simsa.carrier.link.CarriedLink;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.routing.CallLink;
import org.simsa.spi.routing.CallSession;
import org.simsa.spi.routing.Refusal;

/** Stands for the server's router to one connection that a module has made to another. */
final class CallEnd implements CallSession, ServerEnd.Target {
    private final Queue<byte[]> waiting = new ArrayDeque<>(1);
    private final ServerEnd server;
    private final Carrier carrier;
    private final long number;
    private final CallLink link;
    private int waitingBytes;
    private int uncreditedBytes;
    private boolean finishing;
    private boolean givesUpSeat;
    private boolean accepted;

    CallEnd(ServerEnd server, Carrier carrier, long number, CallLink link) {
        this.server = server;
        this.carrier = carrier;
        this.number = number;
        this.link = link;
    }

    @Override
    public void hear(RelayOperation op, ByteBuffer in) {
        switch (op) {
            case ACCEPTED -> {
                accepted = true;
                link.connected(this);
            }
            case SEND -> {
                int length = BinaryFields.count(in);
                link.deliver(in.array(), in.position(), length);
            }
            case FAILURE -> link.moduleFailed(BinaryFields.text(in));
            case CREDIT -> {
                uncreditedBytes -= in.getInt();
                passWaiting();
                link.setPaused(!waiting.isEmpty());
            }
            case REFUSED -> {
                server.forget(number);
                link.refused(Refusal.because(BinaryFields.text(in)));
            }
            default -> {
                server.forget(number);
                link.closed(DisconnectReason.valueOf(BinaryFields.text(in)));
            }
        }
    }

    @Override
    public void lost() {
        server.forget(number);
        if (accepted) {
            link.closed(DisconnectReason.NETWORK_ERROR);
        } else {
            link.refused(Refusal.because(DisconnectReason.NETWORK_ERROR.sentence()));
        }
    }

    @Override
    public void send(byte[] bytes, int offset, int length) {
        waiting.add(Arrays.copyOfRange(bytes, offset, offset + length));
        waitingBytes += length + CarriedLink.MESSAGE_OVERHEAD;
        passWaiting();
    }

    private void passWaiting() {
        while (!waiting.isEmpty() && uncreditedBytes < CarriedLink.CLIENT_WINDOW) {
            byte[] message = waiting.remove();
            waitingBytes -= message.length + CarriedLink.MESSAGE_OVERHEAD;
            uncreditedBytes += message.length + CarriedLink.MESSAGE_OVERHEAD;
            carrier.say(RelayOperation.MESSAGE, number).add(message, 0, message.length);
        }
        if (finishing && waiting.isEmpty()) {
            finishing = false;
            carrier.say(RelayOperation.LEAVE, number).add(givesUpSeat);
        }
    }

    @Override
    public int waitingBytes() {
        return waitingBytes;
    }

    @Override
    public void setLagging(boolean lagging) {
        carrier.say(RelayOperation.HOLD, number).add(lagging);
    }

    @Override
    public void finish() {
        finishing = true;
        passWaiting();
    }

    @Override
    public void quit() {
        givesUpSeat = true;
        finish();
    }

    @Override
    public void close(DisconnectReason reason) {
        carrier.say(RelayOperation.END, number);
    }
}
