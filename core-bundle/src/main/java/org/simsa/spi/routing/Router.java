package org.simsa.spi.routing;

import java.util.List;
import java.util.OptionalInt;
import java.util.concurrent.CompletionStage;
import org.simsa.spi.DisconnectReason;

/** Joins clients to modules. Each connect method answers through the link's {@code accepted} or {@code refused}. */
public interface Router {
    Directory directory();

    /** Connects a client under a name that is free, or whose key it has. */
    void connectClient(String name, OptionalInt key, int mid, ClientLink link);

    /** Connects a client that has no key, adding a number to its name if that is in use. */
    void connectGuest(String name, String moduleName, ClientLink link);

    /** Registers a module under a name that is free, or whose key it has. */
    void connectModule(String name, String type, OptionalInt key, ModuleLink link);

    /** Adds one more worker to the module with this MID, name and key. */
    void connectWorker(String name, int mid, OptionalInt key, ModuleLink link);

    /** A module's rooms. It completes on the router thread, or fails with an {@link AdminException}. */
    CompletionStage<List<RoomStatus>> rooms(int mid);

    /** Closes a client; false if there is none with this id. */
    boolean disconnectClient(int id, DisconnectReason reason);

    /** Closes a module's workers and clients; false if there is none with this MID. */
    boolean disconnectModule(int mid, DisconnectReason reason);
}
