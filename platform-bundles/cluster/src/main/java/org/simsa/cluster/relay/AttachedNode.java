package org.simsa.cluster.relay;

/** What a {@link LocationHost} knows of one node whose link is attached to it. */
final class AttachedNode {
    final NodeChannel channel;
    final Runnable onRoom;
    boolean ready;
    boolean interested;
    boolean holding;
    boolean congested;
    boolean paused;
    int takenBytes;

    AttachedNode(NodeChannel channel, Runnable reconsiderPause) {
        this.channel = channel;
        this.onRoom = () -> {
            congested = false;
            reconsiderPause.run();
        };
    }
}
