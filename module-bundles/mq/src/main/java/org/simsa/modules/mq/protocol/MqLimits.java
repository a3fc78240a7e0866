package org.simsa.modules.mq.protocol;

import java.util.function.Function;
import java.util.function.LongSupplier;
import org.simsa.common.hosted.ModuleSettings;
import org.simsa.spi.settings.Values;

/** The limits that settings can change. */
record MqLimits(ModuleSettings settings, LongSupplier payloadLimit) {
    /** What a delivery's header and words may add to its payload. */
    private static final int HEADER_ROOM = 512;

    private static final Function<String, Integer> DEPTH = Values.number(1, 1_000_000_000);
    private static final Function<String, Long> SIZE = Values.size("1KiB", "100000GiB");

    long inboxDepth() {
        return settings.read("inbox-depth", DEPTH, "10000");
    }

    long inboxBytes() {
        return settings.read("inbox-bytes", SIZE, "64MiB");
    }

    long totalBytes() {
        return settings.read("total-bytes", SIZE, "16GiB");
    }

    /** The longest encoded payload that can also be delivered. */
    long encodedBytes() {
        return Math.max(0, payloadLimit.getAsLong() - HEADER_ROOM);
    }
}
