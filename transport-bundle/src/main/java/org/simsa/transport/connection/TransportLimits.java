package org.simsa.transport.connection;

import org.simsa.spi.settings.LimitSettings;
import org.simsa.spi.settings.Settings;
import org.simsa.transport.wire.FrameLimits;

/** The settings that the data path reads, parsed once for each change instead of once for each message. */
public record TransportLimits(
        Settings settings,
        TrustedProxies proxies,
        FrameLimits frames,
        long backlog,
        int messageRate,
        long holdNanos,
        long stallNanos,
        long connectNanos,
        long idleNanos,
        long silenceNanos,
        long graceNanos) {

    public static TransportLimits of(Settings settings) {
        return new TransportLimits(
                settings,
                new TrustedProxies(settings),
                new FrameLimits(
                        settings.get(LimitSettings.PAYLOAD).intValue(),
                        settings.get(LimitSettings.COMMAND).intValue(),
                        settings.get(LimitSettings.IDS)),
                LimitSettings.backlogCap(settings),
                settings.get(LimitSettings.MESSAGE_RATE),
                settings.get(LimitSettings.HOLD_TIME).toNanos(),
                settings.get(LimitSettings.STALL_TIME).toNanos(),
                settings.get(LimitSettings.CONNECT_TIME).toNanos(),
                settings.get(LimitSettings.IDLE_TIME).toNanos(),
                settings.get(LimitSettings.SILENCE_TIME).toNanos(),
                settings.get(LimitSettings.RESUME_TIME).toNanos());
    }

    /** A client with this much unread holds up its module, until it has read half of it. */
    public long laggingBacklog() {
        return Math.min(1024 * 1024, backlog / 4);
    }

    /** How often a quiet peer is pinged, or 0 for never. It may miss one ping and be late with the next. */
    public long pingNanos() {
        return silenceNanos / 3;
    }
}
