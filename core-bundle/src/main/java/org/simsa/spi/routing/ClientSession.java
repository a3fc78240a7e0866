package org.simsa.spi.routing;

/** A connected client's way into the router. */
public interface ClientSession extends ClientInfo, CallSession {

    int key();

    Seating seating();

    /** Says that the client's link has broken and it may yet resume, or that it has. */
    default void setAway(boolean away) {}
}
