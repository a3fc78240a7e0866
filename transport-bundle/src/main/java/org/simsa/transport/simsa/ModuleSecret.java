package org.simsa.transport.simsa;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.HexFormat;
import org.simsa.spi.AdminException;
import org.simsa.spi.settings.NetworkSettings;
import org.simsa.spi.settings.Settings;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What an alien module must know to register. */
public final class ModuleSecret {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.network");
    private static final int GENERATED_BYTES = 16;

    private final Path file;
    private volatile String secret = "";

    public ModuleSecret(Path home) {
        this.file = home.resolve("etc").resolve("module-secret");
    }

    /**
     * Takes the configured secret, or else generates one if the port can be reached from other machines.
     *
     * @throws AdminException if a secret is needed and cannot be stored; no module is accepted then
     */
    public void update(Settings settings, boolean beyondLoopback) {
        String configured = settings.get(NetworkSettings.MODULE_SECRET);
        if (!configured.isEmpty() || !beyondLoopback || settings.get(NetworkSettings.MODULE_OPEN)) {
            secret = configured;
            return;
        }
        byte[] random = new byte[GENERATED_BYTES];
        new SecureRandom().nextBytes(random);
        String generated = HexFormat.of().formatHex(random);
        String before = secret;
        try {
            secret = storedOr(generated);
        } catch (IOException failure) {
            secret = generated;
            throw new AdminException(
                    "Cannot keep the module secret in " + file + " (" + failure + "); set module.secret.", failure);
        }
        if (!secret.equals(before)) {
            LOG.warn(
                    "The module port is open to the network, so alien modules must send the SECRET kept in {}. Set module.open=true for modules that cannot.",
                    file);
        }
    }

    private String storedOr(String generated) throws IOException {
        String stored = Files.exists(file)
                ? Files.readString(file).replace("\uFEFF", "").strip()
                : "";
        if (!stored.isEmpty()) {
            return stored;
        }
        Files.createDirectories(file.getParent());
        // A temporary file is readable by its owner alone from the moment it exists.
        Path fresh = Files.createTempFile(file.getParent(), "module-secret", ".tmp");
        Files.writeString(fresh, generated + "\n");
        Files.move(fresh, file, StandardCopyOption.REPLACE_EXISTING);
        return generated;
    }

    boolean isRequired() {
        return !secret.isEmpty();
    }

    /** The time this takes depends on the length of the guess alone. */
    boolean accepts(String guess) {
        String expected = secret;
        return expected.isEmpty() || MessageDigest.isEqual(guess.getBytes(UTF_8), expected.getBytes(UTF_8));
    }
}
