package org.simsa.launcher.run;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.Security;
import java.time.ZoneId;
import java.util.UUID;
import javax.crypto.Cipher;
import javax.crypto.KeyGenerator;

/** Uses the parts of a JDK that read files of their own, so that a sandbox which lacks one fails before the lesson. */
final class ChildTrial {
    private ChildTrial() {}

    /** Returns the exit status, and prints the reason for a failure. */
    static int run() {
        try {
            useTheJdk();
            checkTheDisk();
            return 0;
        } catch (GeneralSecurityException | IOException | RuntimeException | LinkageError | InternalError e) {
            Throwable root = e;
            while (root.getCause() != null) {
                root = root.getCause();
            }
            System.err.println(root);
            return 1;
        }
    }

    private static void useTheJdk() throws GeneralSecurityException, IOException {
        if (Security.getProviders().length == 0) {
            throw new GeneralSecurityException("there is no security provider");
        }
        MessageDigest.getInstance("SHA-256").digest();
        Cipher.getInstance("AES/GCM/NoPadding")
                .init(Cipher.ENCRYPT_MODE, KeyGenerator.getInstance("AES").generateKey());
        if (ZoneId.getAvailableZoneIds().isEmpty()) {
            throw new IOException("there is no time zone");
        }
    }

    private static void checkTheDisk() throws IOException {
        Path file = Files.writeString(
                Files.createTempFile("trial", null), UUID.randomUUID().toString());
        if (file.toFile().getTotalSpace() > Long.getLong("trial.disk", Long.MAX_VALUE)) {
            throw new IOException("the size of /tmp is not limited");
        }
    }
}
