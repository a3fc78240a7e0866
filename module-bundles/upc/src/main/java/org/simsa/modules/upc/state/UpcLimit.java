package org.simsa.modules.upc.state;

import org.simsa.api.ModuleContext;
import org.simsa.modules.upc.wire.Refused;
import org.simsa.modules.upc.wire.Upc;
import org.simsa.spi.settings.Setting;
import org.simsa.spi.settings.Values;

/** What clients can grow, each with the {@code module.UPC.KEY} setting that bounds it. */
public enum UpcLimit {
    ROOMS("rooms", 5000),
    ROOMS_CREATED("rooms-per-client", 100),
    WATCHES("watches", 256),
    ATTRIBUTES("attributes", 256),
    ATTRIBUTE_TEXT("attribute-text", 65_536),
    ACCOUNTS_CREATED("accounts-per-client", 10),
    MODULES("modules", 8),
    BANS("bans", 10_000);

    private final String key;
    private final int standard;

    UpcLimit(String key, int standard) {
        this.key = key;
        this.standard = standard;
    }

    public Setting<Integer> setting() {
        String help = "One of UPC's limits. Its share of the heap may allow less.";
        return Setting.of("module.UPC." + key, String.valueOf(standard), Values.number(0, Integer.MAX_VALUE), help);
    }

    public int value(ModuleContext context) {
        return context.setting(key)
                .map(text -> Upc.number(text, "The server's setting module.UPC." + key))
                .orElse(standard);
    }

    /** Refuses an amount that is over the limit. */
    public void check(ModuleContext context, int amount) {
        int most = value(context);
        if (amount > most) {
            throw new Refused("The server's limit of " + most + " is reached (module.UPC." + key + ").");
        }
    }
}
