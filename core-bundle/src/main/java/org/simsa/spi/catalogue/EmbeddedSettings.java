package org.simsa.spi.catalogue;

import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.simsa.spi.settings.LimitSettings;
import org.simsa.spi.settings.NetworkSettings;
import org.simsa.spi.settings.Setting;

/** Checks the settings of a core that runs without a server: in the testkit, and under {@code simsa run}. */
public final class EmbeddedSettings {
    /** A module's own keys, and those of bundles that such a core lacks. */
    private static final Pattern UNCHECKED = Pattern.compile("(?i)module\\..+\\..+|(store|accounts|cluster|log)\\..+");

    private EmbeddedSettings() {}

    /**
     * Says whether there is such a key.
     *
     * @throws IllegalArgumentException if the value does not fit it
     */
    public static boolean check(String key, String value) {
        Optional<Setting<?>> known = Stream.of(NetworkSettings.ALL, LimitSettings.ALL, HostingSettings.ALL)
                .flatMap(List::stream)
                .filter(setting -> setting.key().equalsIgnoreCase(key))
                .findFirst();
        known.ifPresent(setting -> setting.parse(value));
        return known.isPresent() || UNCHECKED.matcher(key).matches();
    }
}
