package org.simsa.settings.catalogue;

import java.util.List;
import org.simsa.spi.settings.Setting;
import org.simsa.spi.settings.Values;

/** What the server logs. */
public final class LogSettings {
    public static final Setting<String> LEVEL = Setting.of(
            "log.level",
            "info",
            Values.oneOf("error", "warn", "info", "debug"),
            "The least serious lines to log: error, warn, info or debug.");

    static final List<Setting<?>> ALL = List.of(LEVEL);

    private LogSettings() {}
}
