package org.simsa.spi.routing;

import org.simsa.spi.DisconnectReason;

/** A module's way into the router. Ids that are not this module's clients are skipped. */
public interface ModuleSession {
    /** For {@link #broadcast}: no client has this id. */
    int NOBODY = 0;

    int mid();

    int key();

    /** Says which room a client is in, and accepts its connection if that waited. */
    void place(int id, Seating seating);

    /** Refuses a client that waits for its room. One that is connected already is told why, and closed. */
    void refuse(int id, Refusal refusal);

    /** Lets a client that has joined hear broadcasts. */
    void admit(int id);

    void send(int id, byte[] bytes, int offset, int length);

    /** Sends to the first {@code count} ids, each at most once. May reorder the ids. */
    void send(int[] ids, int count, byte[] bytes, int offset, int length);

    void broadcast(int exceptId, byte[] bytes, int offset, int length);

    /** Tells a client that the module could not handle its message. */
    void reportFailure(int id, String reason);

    void kick(int id);

    /** Closes a client whose seat another connection has taken. */
    void replace(int id);

    /** The link has room again. */
    void ready();

    /** Removes this worker. Its clients move to another, or are closed with the module if it was the last. */
    void close(DisconnectReason reason);
}
