package org.simsa.spi.catalogue;

import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.simsa.spi.Names;
import org.simsa.spi.settings.Setting;
import org.simsa.spi.settings.Settings;
import org.simsa.spi.settings.Values;

/** How hosted modules are deployed and run. */
public final class HostingSettings {
    public static final Setting<List<String>> ORDER = Setting.of(
                    "module.order",
                    "SmartChat, EchoUpper",
                    Values.listOf(Values.text()),
                    "The modules that get MIDs 1, 2 and so on, whichever starts first.")
            .needingRestart();
    public static final Setting<Duration> START_TIME = Setting.of(
            "module.start-time",
            "5s",
            Values.time("100ms"),
            "How long a module may take to be created, to start, to hand over its state or to stop.");
    public static final Setting<Duration> CALLBACK_TIME = Setting.of(
            "module.callback-time",
            "5s",
            Values.time("100ms"),
            "A callback that runs for longer is reported with its stack.");
    public static final Setting<Duration> STUCK_TIME = Setting.of(
            "module.stuck-time",
            "15s",
            Values.time("100ms"),
            "A swap waits for a callback until it has run this long; then a saved file replaces it without its state.");
    public static final Setting<Duration> COMMAND_TIME = Setting.of(
            "console.command-time",
            "30s",
            Values.time("100ms"),
            "How long a deployed bundle's console command may run without printing.");
    public static final Setting<Duration> COMPILE_TIME = Setting.of(
            "deploy.compile-time", "20s", Values.time("1s"), "How long the compiler may take over one module.");
    public static final Setting<Duration> GRACE = Setting.of(
            "deploy.grace",
            "3s",
            Values.time("0"),
            "How long a module whose file was removed waits for a replacement before it stops.");

    public static final Setting<Duration> SAVE_TIME = Setting.of(
            "module.save-time",
            "2s",
            Values.time("10ms"),
            "How long after a change kept fields are stored; a crash loses that much.");
    public static final Setting<Duration> PATCH_TIME = Setting.of(
            "module.patch-time",
            "50ms",
            Values.time("0"),
            "The least time between two patches of a module's or a room's shared fields.");
    public static final Setting<Integer> ROOM_LIMIT = Setting.of(
            "module.room-limit",
            "50000",
            Values.number(1, Integer.MAX_VALUE),
            "The most rooms of one module. The heap allows one for each 16 KiB.");

    public static final Setting<List<String>> RECORD_MODULES = Setting.of(
            "record.modules",
            "",
            Values.listOf(Values.text()),
            "The modules whose rooms are recorded, as a comma list; * for all. Students' modules always are.");
    public static final Setting<Long> RECORD_ROOM_SIZE = Setting.of(
            "record.room-size",
            "1MiB",
            Values.size("16KiB", "8MiB"),
            "How much of one room's recording is kept. Beyond that, it starts from a checkpoint.");
    public static final Setting<Long> RECORD_MEMORY = Setting.of(
            "record.memory",
            "64MiB",
            Values.size("64KiB", "4GiB"),
            "How much all recordings may take together. They never take more than a sixteenth of the heap.");

    public static final List<Setting<?>> ALL = List.of(
            ORDER,
            START_TIME,
            CALLBACK_TIME,
            STUCK_TIME,
            SAVE_TIME,
            PATCH_TIME,
            ROOM_LIMIT,
            COMMAND_TIME,
            COMPILE_TIME,
            GRACE,
            RECORD_MODULES,
            RECORD_ROOM_SIZE,
            RECORD_MEMORY);

    /** These follow {@link #ORDER} in a new home, so that their MIDs do not depend on which starts first. */
    private static final List<String> SHIPPED =
            List.of("SmartChat", "EchoUpper", "Spong", "Files", "MQServer", "UPC", "Symple");

    private HostingSettings() {}

    /** The modules whose MIDs are the same in every new home, in the order of those MIDs. */
    public static List<String> firstModules(Settings settings) {
        return Stream.concat(settings.get(ORDER).stream(), SHIPPED.stream())
                .map(Names::fold)
                .distinct()
                .toList();
    }
}
