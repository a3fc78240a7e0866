package org.simsa.common.hosted;

import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import org.simsa.api.ModuleContext;

/** Parses a module's own settings, which may change at any time. A value that makes no sense is logged once. */
public final class ModuleSettings {
    private record Parsed(String text, Object value) {}

    private final Map<String, Parsed> parsed = new HashMap<>();
    private final ModuleContext context;

    public ModuleSettings(ModuleContext context) {
        this.context = context;
    }

    /** The usual value stands in for a wrong one as well as for a missing one. */
    public <T> T read(String key, Function<String, T> parser, String usual) {
        return read(key, parser, usual, usual);
    }

    /** @param parser always the same for one key; it throws {@link IllegalArgumentException} with what it wants */
    @SuppressWarnings("unchecked")
    public <T> T read(String key, Function<String, T> parser, String ifUnset, String ifWrong) {
        String text = context.setting(key).orElse(ifUnset);
        Parsed known = parsed.get(key);
        if (known == null || !known.text().equals(text)) {
            try {
                known = new Parsed(text, parser.apply(text.strip()));
            } catch (IllegalArgumentException e) {
                context.log()
                        .warn("module.%s.%s is '%s' but must be %s; '%s' applies."
                                .formatted(context.name(), key, text, e.getMessage(), ifWrong));
                known = new Parsed(text, parser.apply(ifWrong));
            }
            parsed.put(key, known);
        }
        return (T) known.value();
    }
}
