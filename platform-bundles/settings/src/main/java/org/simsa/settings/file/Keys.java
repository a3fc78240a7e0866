package org.simsa.settings.file;

import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.simsa.settings.catalogue.Catalogue;
import org.simsa.spi.Printable;
import org.simsa.spi.settings.Setting;

/** Which keys exist, and what their values may be. */
final class Keys {
    private static final Pattern MODULE_KEY =
            Pattern.compile("module\\.([^=:#\\p{Cc}]+:)?[^.=:#\\p{Cc}]+\\.[^=:#\\s\\p{Cc}]+");
    private static final Pattern SECRET_NAME = Pattern.compile("secret|password|token|[.-]key$");
    private static final Map<String, Setting<?>> KNOWN = new LinkedHashMap<>();

    static {
        Catalogue.all().forEach(setting -> KNOWN.put(setting.key(), setting));
    }

    private Keys() {}

    static String normal(String key) {
        return key.strip().toLowerCase(Locale.ROOT);
    }

    static Optional<Setting<?>> setting(String key) {
        return Optional.ofNullable(KNOWN.get(key));
    }

    static boolean exists(String key) {
        return KNOWN.containsKey(key) || MODULE_KEY.matcher(key).matches();
    }

    static boolean isLive(String key) {
        return setting(key).map(Setting::live).orElse(true);
    }

    /** A module's own keys are not in the catalogue, so their names have to tell. */
    static boolean isSecret(String key) {
        return setting(key)
                .map(Setting::secret)
                .orElseGet(() -> SECRET_NAME.matcher(key).find());
    }

    /** The key that an environment variable such as {@code SIMSA_LIMIT_IDLE_TIME} stands for. */
    static String ofVariable(String name) {
        String dotted = normal(name.substring("SIMSA_".length())).replace('_', '.');
        for (String key : KNOWN.keySet()) {
            if (key.replace('-', '.').equals(dotted)) {
                return key;
            }
        }
        String[] parts = dotted.split("\\.", 3);
        return parts.length == 3 ? parts[0] + "." + parts[1] + "." + parts[2].replace('.', '-') : dotted;
    }

    static String unknown(String key) {
        String nearest = KNOWN.keySet().stream()
                .min(Comparator.comparingInt(known -> known.endsWith("." + key) ? 0 : distance(key, known)))
                .orElseThrow();
        return "There is no setting '" + Printable.of(key) + "'. The nearest is " + nearest + ".";
    }

    /** Why this value is not allowed, in a sentence. */
    static Optional<String> problemWith(String key, String value) {
        try {
            setting(key).ifPresent(setting -> setting.parse(value));
            return Optional.empty();
        } catch (IllegalArgumentException e) {
            String shown = isSecret(key) ? "that" : "'" + Printable.of(value) + "'";
            return Optional.of(key + " cannot be " + shown + "; it must be " + e.getMessage() + ".");
        }
    }

    /** The fewest insertions, deletions and replacements that turn one text into the other. */
    private static int distance(String from, String to) {
        int[] costs = IntStream.rangeClosed(0, to.length()).toArray();
        for (int i = 1; i <= from.length(); i++) {
            int diagonal = costs[0];
            costs[0] = i;
            for (int j = 1; j <= to.length(); j++) {
                int replacing = diagonal + (from.charAt(i - 1) == to.charAt(j - 1) ? 0 : 1);
                diagonal = costs[j];
                costs[j] = Math.min(replacing, Math.min(costs[j], costs[j - 1]) + 1);
            }
        }
        return costs[to.length()];
    }
}
