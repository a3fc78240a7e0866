package org.simsa.modules.upc.state;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Client;
import org.simsa.modules.upc.dialect.Levels;
import org.simsa.modules.upc.dialect.UpcDialect;
import org.simsa.modules.upc.wire.Upc;

/** One client. */
public final class UpcSession {
    public final int number;
    public final String id;
    public final Attributes attributes = new Attributes();
    /** By room id, also for rooms that it has not entered yet. */
    public final Map<String, Integer> levels = new LinkedHashMap<>();

    public final Set<Qualifier> watchedRooms = new LinkedHashSet<>();
    public final Set<UpcSession> observers = new LinkedHashSet<>();
    public final Set<UpcSession> observedClients = new LinkedHashSet<>();
    public final Set<Account> observedAccounts = new LinkedHashSet<>();
    /** The modules that it has a connection to, each with the name that it has there. */
    public final Map<String, String> modules = new LinkedHashMap<>();
    /** What it sent while an earlier request was waiting for the database, or for its turn. */
    public final Deque<String> backlog = new ArrayDeque<>(0);

    /** Null once the session has ended. */
    public @Nullable Client client;

    public @Nullable Account account;
    public UpcDialect dialect = UpcDialect.MODERN;
    /** The session id, which gives the right to end the session. */
    public String secret = "";

    public boolean ready;
    public boolean waiting;

    /** Some of its requests had no room to wait, so no later one may run. */
    public boolean dismissed;

    public int backlogLength;

    /** What the request that waits for the database takes. */
    public long awaitingBytes;

    public int idleSeconds;
    public int accountsCreated;

    private final Set<UpcRoom> occupied = new LinkedHashSet<>();
    private final Set<UpcRoom> observed = new LinkedHashSet<>();

    public UpcSession(int number, @Nullable Client client) {
        this.number = number;
        this.id = String.valueOf(number);
        this.client = client;
    }

    public Set<UpcRoom> rooms(Role role) {
        return role == Role.OCCUPANT ? occupied : observed;
    }

    public int levelsFor(String roomId) {
        return levels.getOrDefault(roomId, dialect.defaultLevels());
    }

    public boolean isClassic() {
        return dialect == UpcDialect.CLASSIC;
    }

    public boolean isModerator() {
        return account != null && account.isModerator();
    }

    public String userId() {
        return account == null ? "" : account.name;
    }

    public String address() {
        return client == null ? "" : client.address();
    }

    /** Its own attributes, and then its account's. */
    public Stream<Attribute> allAttributes() {
        return account == null ? attributes.stream() : Stream.concat(attributes.stream(), account.attributes.stream());
    }

    /** What others may see of its attributes in one scope, as a list. */
    public String sharedTriples(String scope) {
        return Upc.join(allAttributes()
                .filter(each -> each.is(Attribute.SHARED) && each.scope().equals(scope))
                .map(Attribute::triple));
    }

    /** Who has asked for this kind of news about it: by observing it, or by their levels in a room where it is listed. */
    public Set<UpcSession> audience(int news, Predicate<UpcRoom> where) {
        Set<UpcSession> audience = new LinkedHashSet<>(observers);
        for (Role role : Role.values()) {
            rooms(role).stream()
                    .filter(where)
                    .forEach(room -> audience.addAll(room.wanting(role.levels(news | Levels.LIST))));
        }
        return audience;
    }
}
