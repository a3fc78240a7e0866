package org.simsa.store.accounts;

import java.util.List;
import java.util.Optional;
import org.simsa.spi.Names;
import org.simsa.store.Accounts;
import org.simsa.store.Accounts.Hashing;
import org.simsa.store.Accounts.Outcome;
import org.simsa.store.Sql;
import org.simsa.store.Sql.RowReader;
import org.simsa.store.jdbc.JdbcDatabase;

/** The SQL for one realm's accounts. */
record AccountRows(Sql sql, String realm) {
    private static final String ONE = " WHERE realm = ? AND folded_name = ?";

    Optional<Verifier> find(String name) {
        if (Names.problemWithName(name).isPresent()) {
            return Optional.empty();
        }
        RowReader<Verifier> reader =
                row -> new Verifier(row.getString(1), new Hashing(row.getString(2), row.getInt(3)), row.getBytes(4));
        return first("SELECT name, salt, rounds, stored_key FROM accounts" + ONE, reader, realm, Names.fold(name));
    }

    /** As {@link #find}, but empty while the data of an earlier account of that name may still exist. */
    Optional<Verifier> findUsable(String name) {
        return find(name).filter(account -> !isHeldBack(name));
    }

    boolean isHeldBack(String name) {
        return first("SELECT 1 FROM removed_accounts" + ONE, row -> true, realm, Names.fold(name))
                .isPresent();
    }

    /** Releases the name that {@link #delete} held back. Spell it as it was spelled then. */
    int release(String name) {
        return sql.update("DELETE FROM removed_accounts WHERE realm = ? AND name = ?", realm, name);
    }

    /** A client is told this before it says who it is, so all the realm's accounts share it. */
    Hashing hashing(int roundsIfEmpty) {
        RowReader<Hashing> reader = row -> new Hashing(row.getString(1), row.getInt(2));
        return first("SELECT salt, rounds FROM accounts WHERE realm = ? LIMIT 1", reader, realm)
                .orElseGet(() -> new Hashing(realm + "-" + JdbcDatabase.identityIn(sql), roundsIfEmpty));
    }

    Outcome insert(Verifier account) {
        if (sql.query("SELECT count(*) FROM accounts WHERE realm = ?", row -> row.getInt(1), realm)
                        .get(0)
                >= Accounts.MAX_ACCOUNTS_IN_REALM) {
            return Outcome.REALM_FULL;
        }
        int added = sql.update(
                "INSERT INTO accounts VALUES (?, ?, ?, ?, ?, ?) ON CONFLICT (realm, folded_name) DO NOTHING",
                realm,
                Names.fold(account.name()),
                account.name(),
                account.hashing().salt(),
                account.hashing().rounds(),
                account.storedKey());
        return added == 1 ? Outcome.OK : Outcome.NAME_TAKEN;
    }

    /** Changes nothing if the password has changed since {@code old} was read. */
    Outcome replace(Verifier old, Verifier fresh) {
        String update = "UPDATE accounts SET stored_key = ?" + ONE + " AND stored_key = ?";
        int changed = sql.update(update, fresh.storedKey(), realm, Names.fold(old.name()), old.storedKey());
        return changed == 1
                ? Outcome.OK
                : find(old.name()).isPresent() ? Outcome.WRONG_PASSWORD : Outcome.NO_SUCH_ACCOUNT;
    }

    /** Deletes the account, and holds its name back until its data is discarded. False if there is no such account. */
    boolean delete(String name) {
        Optional<String> deleted = find(name)
                .map(Verifier::name)
                .filter(found -> sql.update("DELETE FROM accounts" + ONE, realm, Names.fold(found)) == 1);
        String holdBack = "INSERT INTO removed_accounts VALUES (?, ?, ?) ON CONFLICT (realm, name) DO NOTHING";
        deleted.ifPresent(spelled -> sql.update(holdBack, realm, Names.fold(spelled), spelled));
        return deleted.isPresent();
    }

    List<String> names() {
        return sql.query("SELECT name FROM accounts WHERE realm = ?", row -> row.getString(1), realm).stream()
                .sorted(String.CASE_INSENSITIVE_ORDER)
                .toList();
    }

    private <T> Optional<T> first(String query, RowReader<T> reader, Object... values) {
        return sql.query(query, reader, values).stream().findFirst();
    }
}
