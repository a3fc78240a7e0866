package org.simsa.store;

import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletionStage;
import org.osgi.annotation.versioning.ProviderType;
import org.simsa.api.StoreException;
import org.simsa.spi.Names;

/**
 * Names and passwords, in a realm for each protocol. No method waits: slow hashes are computed on other threads.
 *
 * <p>A realm is a lower-case word. Names follow {@link Names#problemWithName} and are compared in any letter case. A
 * password has 1 to {@link #MAX_PASSWORD_LENGTH} characters. A stage fails with {@link IllegalArgumentException} if a
 * realm, a new name or a new password breaks these rules, and with {@link StoreException} if the database fails.
 *
 * <p>{@code address} is the peer's, as in {@code Client.address()}; attempts are throttled by it.
 */
@ProviderType
public interface Accounts {
    int MAX_PASSWORD_LENGTH = 1024;
    int MAX_ACCOUNTS_IN_REALM = 100_000;

    /** How a request ended. */
    enum Outcome {
        OK,
        WRONG_PASSWORD,
        NO_SUCH_ACCOUNT,
        NAME_TAKEN,
        REALM_FULL,
        /** Too many attempts, so nothing was checked or changed. It passes within a minute. */
        THROTTLED
    }

    /** What a client needs to turn a password into a proof. It is the same for a whole realm, and is no secret. */
    record Hashing(String salt, int rounds) {}

    CompletionStage<Outcome> create(String realm, String name, String password, String address);

    /** Removes the account, asking for no password. An {@link AccountListener} then frees the name for another. */
    CompletionStage<Outcome> remove(String realm, String name);

    CompletionStage<Outcome> checkPassword(String realm, String name, String password, String address);

    CompletionStage<Outcome> changePassword(
            String realm, String name, String oldPassword, String newPassword, String address);

    /** Sets the password without asking for the old one, as an administrator may. */
    CompletionStage<Outcome> setPassword(String realm, String name, String password);

    /** The name as it was spelled when the account was created. */
    CompletionStage<Optional<String>> find(String realm, String name);

    /** All the realm's names, sorted. */
    CompletionStage<List<String>> list(String realm);

    /** The realms that have accounts, sorted. */
    CompletionStage<List<String>> realms();

    CompletionStage<Hashing> hashing(String realm);

    /**
     * Checks a login that does not reveal the password. With SHA-256 throughout, and text as UTF-8:
     *
     * <pre>
     * salted = PBKDF2(password, salt + ":" + name with A to Z in lower case, rounds)
     * key    = HMAC(salted, "Client Key")
     * proof  = key XOR HMAC(SHA-256(key), challenge)
     * </pre>
     *
     * The database holds only {@code SHA-256(key)}, from which no proof can be made.
     *
     * @param challenge random text that the caller sent to this peer alone
     */
    CompletionStage<Outcome> checkProof(String realm, String name, String challenge, byte[] proof, String address);
}
