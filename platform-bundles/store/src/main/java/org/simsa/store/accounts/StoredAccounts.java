package org.simsa.store.accounts;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.simsa.api.StoreException;
import org.simsa.settings.catalogue.StoreSettings;
import org.simsa.spi.Names;
import org.simsa.spi.settings.Settings;
import org.simsa.store.AccountListener;
import org.simsa.store.Accounts;
import org.simsa.store.jdbc.JdbcDatabase;
import org.simsa.store.jdbc.StoreThreads;

/** Accounts in the database. Slow hashes have their own threads, so that look-ups and proofs never wait for them. */
public final class StoredAccounts implements Accounts, AutoCloseable {
    private static final int MAX_WAITING_HASHES = 256;
    private static final int MAX_WAITING_HASHES_PER_ADDRESS = 64;
    private static final int MAX_WAITING_LOOKUPS = 10_000;
    private static final int ADDRESS_ALLOWANCE = 10;
    private static final String ADMINISTRATOR = "administrator";

    private final Executor hashers =
            StoreThreads.pool("store-hasher", Math.max(1, Runtime.getRuntime().availableProcessors() / 2));
    private final Executor reader = StoreThreads.pool("store-accounts", 1);
    private final Semaphore lookups = new Semaphore(MAX_WAITING_LOOKUPS);
    private final List<String> hashingFor = new ArrayList<>();
    private final JdbcDatabase database;
    private final Supplier<Settings> settings;
    private final Removals removals;
    private final AttemptCounter tally;

    public StoredAccounts(
            JdbcDatabase database, Supplier<Settings> settings, AccountListener listener, LongSupplier nanoClock) {
        this.database = database;
        this.settings = settings;
        this.removals = new Removals(database, listener, reader);
        this.tally = new AttemptCounter(nanoClock);
        reader.execute(removals::announceSoon);
    }

    @Override
    public CompletionStage<Outcome> create(String realm, String name, String password, String address) {
        return slowly(address, () -> {
            Names.problemWithName(name).ifPresent(problem -> {
                throw new IllegalArgumentException("The name " + problem + ".");
            });
            requireUsable(password);
            if (read(realm, rows -> rows.find(name)).isPresent()) {
                return Outcome.NAME_TAKEN;
            }
            String creations = "created by " + address;
            if (tally.of(creations) >= ADDRESS_ALLOWANCE * allowance()) {
                return Outcome.THROTTLED;
            }
            if (!address.isEmpty()) {
                tally.add(creations);
            }
            Verifier account = Verifier.of(name, password, hashingOf(realm));
            removals.awaitRelease(realm, name);
            return write(realm, rows -> rows.insert(account)).join();
        });
    }

    @Override
    public CompletionStage<Outcome> remove(String realm, String name) {
        return quickly(() -> write(realm, rows -> rows.delete(name)))
                .thenCompose(deleting -> deleting)
                .thenApplyAsync(
                        removed -> {
                            removals.announce();
                            return removed ? Outcome.OK : Outcome.NO_SUCH_ACCOUNT;
                        },
                        reader);
    }

    @Override
    public CompletionStage<Outcome> checkPassword(String realm, String name, String password, String address) {
        return slowly(
                address,
                () -> check(realm, name, address, known -> known.acceptsPassword(password), known -> Outcome.OK));
    }

    @Override
    public CompletionStage<Outcome> checkProof(
            String realm, String name, String challenge, byte[] proof, String address) {
        byte[] copy = proof.clone();
        return quickly(
                () -> check(realm, name, address, known -> known.acceptsProof(challenge, copy), known -> Outcome.OK));
    }

    @Override
    public CompletionStage<Outcome> changePassword(
            String realm, String name, String oldPassword, String newPassword, String address) {
        return slowly(address, () -> {
            requireUsable(newPassword);
            Predicate<Verifier> test = known -> known.acceptsPassword(oldPassword);
            return check(realm, name, address, test, known -> replace(realm, known, newPassword));
        });
    }

    @Override
    public CompletionStage<Outcome> setPassword(String realm, String name, String password) {
        return slowly(ADMINISTRATOR, () -> {
            requireUsable(password);
            return read(realm, rows -> rows.find(name))
                    .map(known -> replace(realm, known, password))
                    .orElse(Outcome.NO_SUCH_ACCOUNT);
        });
    }

    @Override
    public CompletionStage<Optional<String>> find(String realm, String name) {
        return quickly(() -> read(realm, rows -> rows.findUsable(name).map(Verifier::name)));
    }

    @Override
    public CompletionStage<List<String>> list(String realm) {
        return quickly(() -> read(realm, AccountRows::names));
    }

    @Override
    public CompletionStage<List<String>> realms() {
        return quickly(() -> database.read(
                sql -> sql.query("SELECT DISTINCT realm FROM accounts ORDER BY realm", row -> row.getString(1))));
    }

    @Override
    public CompletionStage<Hashing> hashing(String realm) {
        return quickly(() -> hashingOf(realm));
    }

    private Hashing hashingOf(String realm) {
        return read(realm, rows -> rows.hashing(settings.get().get(StoreSettings.HASH_ROUNDS)));
    }

    /** Counting by address as well as account keeps a stranger's guesses from locking the owner out. */
    private Outcome check(
            String realm, String name, String address, Predicate<Verifier> test, Function<Verifier, Outcome> ifRight) {
        String guesser = "guessed by " + address;
        String target = guesser + " in " + realm + " for "
                + (Names.problemWithName(name).isEmpty() ? Names.fold(name) : "");
        if (tally.of(target) >= allowance() || tally.of(guesser) >= ADDRESS_ALLOWANCE * allowance()) {
            return Outcome.THROTTLED;
        }
        Optional<Verifier> account = read(realm, rows -> rows.findUsable(name));
        if (account.isPresent() && test.test(account.get())) {
            return ifRight.apply(account.get());
        }
        tally.add(target);
        tally.add(guesser);
        return account.isPresent() ? Outcome.WRONG_PASSWORD : Outcome.NO_SUCH_ACCOUNT;
    }

    private int allowance() {
        return settings.get().get(StoreSettings.WRONG_PASSWORDS);
    }

    private Outcome replace(String realm, Verifier old, String password) {
        Verifier fresh = Verifier.of(old.name(), password, old.hashing());
        return write(realm, rows -> rows.replace(old, fresh)).join();
    }

    private <T> T read(String realm, Function<AccountRows, T> work) {
        requireRealm(realm);
        return database.read(sql -> work.apply(new AccountRows(sql, realm)));
    }

    private <T> CompletableFuture<T> write(String realm, Function<AccountRows, T> work) {
        requireRealm(realm);
        return database.write(sql -> work.apply(new AccountRows(sql, realm)));
    }

    private <T> CompletionStage<T> quickly(Supplier<T> work) {
        if (!lookups.tryAcquire()) {
            return CompletableFuture.failedStage(new StoreException("Too many requests wait for the database."));
        }
        return CompletableFuture.supplyAsync(work, reader).whenComplete((result, failure) -> lookups.release());
    }

    private CompletionStage<Outcome> slowly(String address, Supplier<Outcome> work) {
        synchronized (hashingFor) {
            if (hashingFor.size() >= MAX_WAITING_HASHES
                    || Collections.frequency(hashingFor, address) >= MAX_WAITING_HASHES_PER_ADDRESS) {
                return CompletableFuture.completedStage(Outcome.THROTTLED);
            }
            hashingFor.add(address);
        }
        return CompletableFuture.supplyAsync(work, hashers).whenComplete((outcome, failure) -> {
            synchronized (hashingFor) {
                hashingFor.remove(address);
            }
        });
    }

    @Override
    public void close() {
        removals.close();
    }

    private static void requireRealm(String realm) {
        if (!realm.matches("[a-z][a-z0-9-]{0,31}")) {
            throw new IllegalArgumentException("A realm is a word in lower case, such as mq or upc.");
        }
    }

    private static void requireUsable(String password) {
        if (password.isEmpty() || password.length() > MAX_PASSWORD_LENGTH) {
            throw new IllegalArgumentException("A password has 1 to " + MAX_PASSWORD_LENGTH + " characters.");
        }
    }
}
