package org.simsa.store.jdbc;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.simsa.api.StoreException;
import org.simsa.spi.Printable;
import org.simsa.store.Sql;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps this process from writing for a module that another process has taken over. */
final class Owners {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.store");
    private static final String INSERT = "INSERT INTO module_owners VALUES (?, ?) ON CONFLICT (module)";

    private final Set<String> taken = ConcurrentHashMap.newKeySet();
    private final Set<String> fenced = ConcurrentHashMap.newKeySet();
    /** By module. */
    final Map<String, OwnerEpoch> epochs = new ConcurrentHashMap<>();

    private final SqlEngine engine;
    private @Nullable String token;

    Owners(SqlEngine engine) {
        this.engine = engine;
    }

    /** Created on first use, since the first random number would slow the server's start. */
    private String token() {
        if (token == null) {
            token = UUID.randomUUID().toString();
        }
        return token;
    }

    /** Returns whether this process was the owner already. */
    boolean claim(Sql sql, String module) {
        // Recorded first, so that later writes are checked even if this claim's commit is in doubt.
        taken.add(module);
        boolean kept =
                sql.update("UPDATE module_owners SET owner = owner WHERE module = ? AND owner = ?", module, token())
                        == 1;
        if (!kept) {
            sql.update(INSERT + " DO UPDATE SET owner = excluded.owner", module, token());
        }
        return kept;
    }

    void claimed(String module) {
        fenced.remove(module);
    }

    boolean isFenced(String module) {
        return epochOf(module).map(OwnerEpoch::hasEnded).orElseGet(() -> fenced.contains(module));
    }

    /** In a cluster, the module's latest epoch stands in for this process's ownership. */
    Optional<OwnerEpoch> epochOf(String module) {
        return Optional.ofNullable(epochs.get(module));
    }

    void storeStopped() {
        epochs.values().forEach(OwnerEpoch::storeStopped);
    }

    /** Whether this process may write for the module. If so, nobody can take it over until the transaction ends. */
    boolean permits(Sql sql, String module) {
        if (!taken.contains(module)) {
            return true;
        }
        List<String> owners = ownersOf(sql, engine, module);
        if (owners.isEmpty()) {
            // The database was lost and has been made anew.
            sql.update(INSERT + " DO NOTHING", module, token());
            owners = ownersOf(sql, engine, module);
        }
        boolean ours = owners.contains(token());
        if (!ours && fenced.add(module)) {
            LOG.warn("{}", refusal(module).getMessage());
        }
        return ours;
    }

    static List<String> ownersOf(Sql sql, SqlEngine engine, String module) {
        String query = "SELECT owner FROM module_owners WHERE module = ?"
                + engine.dialect().lockingRows();
        return sql.query(query, row -> row.getString(1), module);
    }

    static StoreException refusal(String module) {
        return new StoreException("Another server has taken over the module " + Printable.of(module)
                + " in this database, so this one may no longer write for it.");
    }
}
