package org.simsa.cluster.relay;

import java.nio.ByteBuffer;
import org.simsa.carrier.BinaryFields;
import org.simsa.carrier.link.LinkPeer;

/** What a {@link LocationHost} knows of one node whose link is attached to it. */
final class AttachedNode extends LinkPeer {
    boolean ready;
    boolean paused;

    /** Reads the start of an ATTACH. */
    AttachedNode(NodeChannel channel, long location, Runnable reconsiderPause, ByteBuffer in) {
        super(channel, location, reconsiderPause, BinaryFields.flag(in), BinaryFields.flag(in));
    }
}
