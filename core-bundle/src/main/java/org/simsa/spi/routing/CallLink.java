package org.simsa.spi.routing;

/** The way to a module that is another's client. A carrier can serve it as well as a router can. */
public interface CallLink extends ClientLink {
    void connected(CallSession session);

    @Override
    default void accepted(ClientSession session) {
        connected(session);
    }

    @Override
    default String address() {
        return "";
    }

    @Override
    default String transport() {
        return "module";
    }
}
