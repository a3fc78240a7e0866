package org.simsa.store.accounts;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.spec.KeySpec;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.PBEKeySpec;
import org.simsa.spi.guard.Digests;
import org.simsa.store.Accounts;
import org.simsa.store.Accounts.Hashing;

/** What is stored of a password: enough to check it, and not enough to log in. The scheme is that of SCRAM. */
record Verifier(String name, Hashing hashing, byte[] storedKey) {
    private static final int KEY_BYTES = 32;

    /** Blocks while it hashes, which is slow so that guessing is too. */
    static Verifier of(String name, String password, Hashing hashing) {
        StringBuilder salt = new StringBuilder(hashing.salt()).append(':');
        // Only A to Z, on which clients in every language agree.
        name.chars().forEach(c -> salt.append((char) (c >= 'A' && c <= 'Z' ? c + ('a' - 'A') : c)));
        KeySpec request = new PBEKeySpec(
                password.toCharArray(), salt.toString().getBytes(UTF_8), hashing.rounds(), KEY_BYTES * 8);
        try {
            byte[] salted = SecretKeyFactory.getInstance("PBKDF2WithHmacSHA256")
                    .generateSecret(request)
                    .getEncoded();
            return new Verifier(
                    name, hashing, Digests.sha256().digest(Digests.hmac(salted).doFinal("Client Key".getBytes(UTF_8))));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("This JDK cannot hash passwords with SHA-256", e);
        }
    }

    boolean acceptsPassword(String password) {
        return !password.isEmpty()
                && password.length() <= Accounts.MAX_PASSWORD_LENGTH
                && MessageDigest.isEqual(storedKey, of(name, password, hashing).storedKey);
    }

    boolean acceptsProof(String challenge, byte[] proof) {
        if (proof.length != KEY_BYTES) {
            return false;
        }
        byte[] key = Digests.hmac(storedKey).doFinal(challenge.getBytes(UTF_8));
        for (int i = 0; i < KEY_BYTES; i++) {
            key[i] ^= proof[i];
        }
        return MessageDigest.isEqual(storedKey, Digests.sha256().digest(key));
    }
}
