package org.simsa.settings.file;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.simsa.spi.Printable;
import org.simsa.spi.guard.ForeignFailure;
import org.simsa.spi.guard.Guard;
import org.simsa.spi.settings.Setting;

/**
 * The {@code module.NAME.KEY} settings that deployed bundles have declared. A NAME of {@code *} stands for any module.
 *
 * @param declarations those there are now, the newest first
 */
record DeclaredKeys(Supplier<List<Setting<?>>> declarations) {
    private static final Duration PARSE_TIME = Duration.ofSeconds(2);

    static boolean isModuleKey(String key) {
        return Keys.setting(key).isEmpty();
    }

    Optional<Setting<?>> find(String key) {
        if (!isModuleKey(key)) {
            return Optional.empty();
        }
        String ofAnyModule = "module.*." + key.substring(prefixOf(key).length());
        return declarations.get().stream()
                .filter(setting -> List.of(key, ofAnyModule).contains(keyOf(setting)))
                .findFirst();
    }

    /** What the value must be, to follow the words "it must be", if the module would not take it. */
    Optional<String> demandOn(String key, String value) {
        return find(key).flatMap(setting -> {
            try {
                return Guard.onOwnThread("the parser of " + key, PARSE_TIME, () -> demand(setting, value));
            } catch (ForeignFailure failure) {
                return Optional.of("a value that its module can read, but the module's parser " + failure.predicate());
            }
        });
    }

    private static Optional<String> demand(Setting<?> setting, String value) {
        try {
            setting.parse(value);
            return Optional.empty();
        } catch (IllegalArgumentException wanted) {
            return Optional.of(Printable.of(String.valueOf(wanted.getMessage())));
        }
    }

    /** What can truly be said of a saved value for a key that nobody has declared. */
    String verdictOnUndeclared(String key) {
        String prefix = prefixOf(key);
        List<String> siblings = declarations.get().stream()
                .map(DeclaredKeys::keyOf)
                .filter(other -> other.startsWith(prefix))
                .map(other -> Printable.of(other.substring(prefix.length())))
                .distinct()
                .sorted()
                .toList();
        return siblings.isEmpty()
                ? "No deployed module declares this key, so it is unchecked, and applies only if the module reads it."
                : "It has no effect: the module's settings are " + String.join(", ", siblings) + ".";
    }

    private static String keyOf(Setting<?> setting) {
        return Keys.normal(String.valueOf(setting.key()));
    }

    /** Such as {@code module.quiz.}. */
    private static String prefixOf(String key) {
        return key.substring(0, key.indexOf('.', "module.".length()) + 1);
    }
}
