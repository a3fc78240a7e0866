package org.simsa.settings.catalogue;

import java.util.List;
import org.simsa.spi.catalogue.HostingSettings;
import org.simsa.spi.settings.LimitSettings;
import org.simsa.spi.settings.NetworkSettings;
import org.simsa.spi.settings.Setting;

/** Every setting that the server knows, in the order of the settings file and the manual. */
public final class Catalogue {
    /** Settings that belong together. */
    public record Section(String title, List<Setting<?>> settings) {}

    public static final List<Section> SECTIONS = List.of(
            new Section("Network and access", NetworkSettings.ALL),
            new Section("Limits and flow control", LimitSettings.ALL),
            new Section("Hosted modules", HostingSettings.ALL),
            new Section("Storage and accounts", StoreSettings.ALL),
            new Section("A class", ClassSettings.ALL),
            new Section("Cluster", ClusterSettings.ALL),
            new Section("Logging", LogSettings.ALL));

    private Catalogue() {}

    public static List<Setting<?>> all() {
        return SECTIONS.stream().flatMap(section -> section.settings().stream()).toList();
    }
}
