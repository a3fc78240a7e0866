package org.simsa.spi.routing;

import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.simsa.spi.DisconnectReason;

/** The router's way to a module, or to one worker of it: a mailbox for a hosted one, a socket for an alien. */
public interface ModuleLink {
    /** Whether messages reach the module in envelopes, which the text of another protocol's clients could forge. */
    default boolean usesEnvelopes() {
        return false;
    }

    /** Whether the module is a student's pushed one. A class has limits of its own, in place of {@code limit.modules}. */
    default boolean isPushed() {
        return false;
    }

    /** Comes before any client. */
    void accepted(ModuleSession session);

    void refused(Refusal refusal);

    /** A client is this link's from now on. It hears broadcasts once the link calls {@link ModuleSession#admit}. */
    void join(ClientInfo client);

    /** As {@link #join}, for a client that the module had before it moved here from another node. */
    default void adopt(ClientInfo client) {
        join(client);
    }

    default Admission admission() {
        return Admission.AT_ONCE;
    }

    /** Whether the module must be started before it can answer, so that a new client may have to wait longer. */
    default boolean isAsleep() {
        return false;
    }

    /** Answers on the router thread, now or later, or never if the module ends first. Ask once at a time. */
    default void listRooms(Consumer<List<RoomStatus>> answer) {
        answer.accept(List.of());
    }

    /** Whether new clients should get this link rather than the module's others. */
    default boolean isPreferred() {
        return false;
    }

    /** Whether there is room for a message. After a false, the link calls {@link ModuleSession#ready} when there is. */
    boolean hasRoomFor(ClientInfo client);

    /** Whether the link is so far behind that it must not be given more clients either. */
    boolean overloaded();

    void deliver(ClientInfo from, byte[] bytes, int offset, int length);

    void leave(ClientInfo client);

    /** The client's link has broken and it may yet resume, or it has. */
    default void setAway(ClientInfo client, boolean away) {}

    /** Whether this link itself is broken for now, so that new clients should get any other. */
    default boolean isAway() {
        return false;
    }

    /** Whether messages of this client are known to be unhandled; empty if the link cannot tell. */
    Optional<Boolean> hasUnhandled(ClientInfo client);

    /** Stop taking the module's output, or go on. */
    void setPaused(boolean paused);

    /** The size of what waits for the module. */
    long queuedBytes();

    /** The session is over. */
    void closed(DisconnectReason reason);
}
