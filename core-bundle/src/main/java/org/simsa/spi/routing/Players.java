package org.simsa.spi.routing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.HexFormat;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Pattern;
import org.simsa.spi.Names;
import org.simsa.spi.guard.Digests;

/** Makes the texts of {@link org.simsa.api.Client#player}. */
public final class Players {
    private static final Pattern SECRET = Pattern.compile("[A-Za-z0-9]{16,128}");
    private static final int BYTES = 16;

    private Players() {}

    /** What is wrong with a client's secret, as the end of a sentence. It does not repeat the secret. */
    public static Optional<String> problemWithSecret(String secret) {
        return SECRET.matcher(secret).matches()
                ? Optional.empty()
                : Optional.of("must have 16 to 128 of the characters A-Z, a-z and 0-9, chosen at random");
    }

    /** Modules store the result, so it must stay the same in every release. */
    public static String of(String secret, String module) {
        byte[] digest = Digests.sha256().digest((Names.fold(module) + "\n" + secret).getBytes(UTF_8));
        return HexFormat.of().formatHex(digest, 0, BYTES);
    }

    /** For a client without a secret. Nobody can connect as it, so it need not be hard to guess. */
    public static String unique() {
        byte[] bytes = new byte[BYTES];
        ThreadLocalRandom.current().nextBytes(bytes);
        return HexFormat.of().formatHex(bytes);
    }
}
