package org.simsa.spi.routing;

/** A connected client's way into the router. */
public interface ClientSession extends ClientInfo, CallSession {

    int key();

    /** The room that its module has put it in; empty if that has none. */
    String room();

    /** Says that the client's link has broken and it may yet resume, or that it has. */
    default void setAway(boolean away) {}
}
