package org.simsa.modules.upc.state;

import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.simsa.modules.upc.wire.Refused;
import org.simsa.modules.upc.wire.Status;
import org.simsa.spi.Names;

/** Everything that a hot swap carries over. */
public final class UpcState {
    /** By client id, from the moment they connect. */
    public final Map<String, UpcSession> sessions = new LinkedHashMap<>();

    public final Map<String, UpcRoom> rooms = new LinkedHashMap<>();
    /** Those that are logged in or observed, by folded name. */
    public final Map<String, Account> accounts = new LinkedHashMap<>();

    public final Map<String, Ban> bans = new LinkedHashMap<>();
    public final Set<UpcSession> roomWatchers = new LinkedHashSet<>();
    public final Set<UpcSession> clientWatchers = new LinkedHashSet<>();
    public final Set<UpcSession> accountWatchers = new LinkedHashSet<>();
    public int lastRoomSerial;

    /** The sessions that have finished the handshake. */
    public Stream<UpcSession> clients() {
        return sessions.values().stream().filter(session -> session.ready);
    }

    public Optional<UpcSession> findClient(String id) {
        return Optional.ofNullable(sessions.get(id)).filter(session -> session.ready);
    }

    public UpcSession client(String id) {
        return findClient(id).orElseThrow(() -> new Refused(Status.CLIENT_NOT_FOUND));
    }

    public UpcRoom room(String id) {
        return Optional.ofNullable(rooms.get(id)).orElseThrow(() -> new Refused(Status.ROOM_NOT_FOUND));
    }

    public Stream<UpcRoom> rooms(Qualifier qualifier) {
        return rooms.values().stream().filter(qualifier::covers);
    }

    public Optional<Account> accountInUse(String name) {
        return Optional.ofNullable(accounts.get(Names.fold(name)));
    }

    /** Keeps the account in memory for as long as it is logged in or observed. */
    public void updateUse(Account account) {
        if (account.session == null && account.observers.isEmpty()) {
            accounts.remove(Names.fold(account.name));
        } else {
            accounts.put(Names.fold(account.name), account);
        }
    }
}
