package org.simsa.carrier.link;

import org.simsa.carrier.BinaryFields;
import org.simsa.carrier.OperationChannel;
import org.simsa.carrier.RelayOperation;

/** What a {@link CarriedSession} knows of one {@link CarriedLink} at the other end of a channel. */
public class LinkPeer {
    final OperationChannel channel;
    final long target;
    final Runnable onRoom;

    /** Whether it has clients of the module, and so wants its broadcasts. */
    boolean interested;

    boolean holding;
    boolean congested;
    int takenBytes;

    public LinkPeer(
            OperationChannel channel, long target, Runnable reconsiderPause, boolean interested, boolean holding) {
        this.channel = channel;
        this.target = target;
        this.interested = interested;
        this.holding = holding;
        this.onRoom = () -> {
            congested = false;
            reconsiderPause.run();
        };
    }

    public final BinaryFields say(RelayOperation op) {
        return channel.say(op, target);
    }
}
