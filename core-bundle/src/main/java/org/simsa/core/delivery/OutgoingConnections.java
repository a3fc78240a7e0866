package org.simsa.core.delivery;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import org.simsa.api.ModuleConnection;
import org.simsa.core.atomic.Transaction;
import org.simsa.core.events.Callee;
import org.simsa.spi.Names;

/** A module's connections to other modules. They are kept by name so that the next version can take them over. */
final class OutgoingConnections {
    private static final int MOST_CALLS = 10_000;

    /** What all its connections have waiting for slow modules. */
    final AtomicLong unsent = new AtomicLong();

    private final Map<List<String>, OutgoingConnection> open = new HashMap<>();
    private final String caller;
    private final HostServices services;
    private final Mailbox mailbox;

    /** For the router thread. */
    private final Set<OutgoingConnection> lagging = new HashSet<>();

    OutgoingConnections(String caller, HostServices services, Mailbox mailbox) {
        this.caller = caller;
        this.services = services;
        this.mailbox = mailbox;
    }

    synchronized OutgoingConnection open(
            VersionLink version, Callee callee, String ownRoom, ModuleConnection.Listener listener) {
        String moduleName = callee.module();
        String clientName = callee.clientName();
        List<String> names = List.of(
                Names.fold(moduleName),
                clientName,
                ownRoom,
                callee.room().map(Names::fold).orElse("<none>"));
        OutgoingConnection call = open.get(names);
        if (call == null) {
            if (open.size() >= MOST_CALLS) {
                throw new IllegalStateException("a module may have " + MOST_CALLS + " connections to others");
            }
            // No client with a socket can have a secret with an angle bracket.
            Optional<String> secret =
                    callee.room().map(any -> String.join("<", "", Names.fold(caller), Names.fold(ownRoom), clientName));
            OutgoingConnection fresh = new OutgoingConnection(names, callee.room(), secret, this, services, mailbox);
            // First, since the other module's greeting may come before this method returns.
            fresh.listeners().put(version, listener);
            open.put(names, fresh);
            Transaction.whenCommitted(() ->
                    services.thread().execute(() -> services.server().connect(caller, clientName, moduleName, fresh)));
            return fresh;
        }
        if (call.listeners().putIfAbsent(version, listener) != null) {
            throw new IllegalStateException("already connected to " + moduleName + " as " + clientName);
        }
        return call;
    }

    /** The connection ends once no version has it. */
    synchronized void close(OutgoingConnection call, VersionLink version, boolean givesUpSeat) {
        if (call.listeners().remove(version) != null && call.listeners().isEmpty()) {
            forget(call);
            call.hangUp(givesUpSeat);
        }
    }

    /** Once they hold a 32nd of the heap together, each may hold only 1 KiB. */
    boolean hasRoomFor(long bytesOfOne) {
        return bytesOfOne <= 1024 || unsent.get() < Runtime.getRuntime().maxMemory() / 32;
    }

    synchronized void forget(OutgoingConnection call) {
        open.remove(call.names(), call);
    }

    synchronized void release(VersionLink version) {
        List.copyOf(open.values()).forEach(call -> close(call, version, false));
    }

    /** Notes a connection whose answers pile up, to look at it again when the mailbox has room. */
    void watch(OutgoingConnection call) {
        lagging.add(call);
        mailbox.wantRoom();
    }

    void onRoom() {
        if (!lagging.isEmpty()) {
            mailbox.wantRoom();
            lagging.removeIf(OutgoingConnection::hasCaughtUp);
        }
    }
}
