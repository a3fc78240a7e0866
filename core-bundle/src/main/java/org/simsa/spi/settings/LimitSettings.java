package org.simsa.spi.settings;

import java.time.Duration;
import java.util.List;

/** How much any one peer, and all of them together, may ask of the server. */
public final class LimitSettings {
    private static final int MANY = 10_000_000;

    public static final Setting<Long> PAYLOAD =
            Setting.of("limit.payload", "1MiB", Values.size("16B", "256MiB"), "The largest message.");
    public static final Setting<Long> COMMAND = Setting.of(
            "limit.command", "128KiB", Values.size("256B", "16MiB"), "The largest frame, not counting its payload.");
    public static final Setting<Integer> IDS = Setting.of(
            "limit.ids", "10000", Values.number(1, MANY), "The most entries in one TO, WHOIS or WHEREIS list.");
    public static final Setting<Integer> CONNECTIONS = Setting.of(
            "limit.connections",
            "20000",
            Values.number(1, MANY),
            "The most connections on all ports together, the console aside. A small heap or ulimit -n allows fewer.");
    public static final Setting<Integer> CONNECTIONS_PER_ADDRESS = Setting.of(
            "limit.connections-per-address",
            "2000",
            Values.number(1, MANY),
            "The most connections from one address, which may be a whole class. Loopback is exempt.");
    public static final Setting<Integer> MODULES = Setting.of(
            "limit.modules",
            "1000",
            Values.number(1, MANY),
            "The most modules, hosted and alien together. Those that students push are outside it.");
    public static final Setting<Duration> CONNECT_TIME = Setting.of(
            "limit.connect-time",
            "5m",
            Values.time("100ms"),
            "How long a new connection may take to complete CONNECT.");
    public static final Setting<Integer> WRONG_KEYS = Setting.of(
            "limit.wrong-keys",
            "60",
            Values.number(1, MANY),
            "The most wrong keys and secrets from one address in a minute. After that none of its keys is checked until the minute is over.");
    public static final Setting<Integer> MESSAGE_RATE = Setting.of(
            "limit.message-rate",
            "0",
            Values.number(0, MANY),
            "The most messages a second from one client, which is slowed to that rate; 0 for no limit.");
    public static final Setting<Duration> IDLE_TIME = Setting.of(
            "limit.idle-time", "0", Values.time("0"), "Close a client that sends nothing for this long; 0 for never.");

    /** @since 1.1 */
    public static final Setting<Duration> SILENCE_TIME = Setting.of(
            "limit.silence-time",
            "12s",
            Values.timeOrNever("1s"),
            "A WebSocket, or a peer that asked for pings, is pinged after a third of this time and taken for dead after all of it; 0 for no pings.");

    /** @since 1.1 */
    public static final Setting<Duration> RESUME_TIME = Setting.of(
            "limit.resume-time",
            "30s",
            Values.time("0"),
            "How long a peer that asked to be resumable keeps its place after its link breaks.");

    public static final Setting<Long> MAILBOX = Setting.of(
            "flow.mailbox",
            "4MiB",
            Values.size("1KiB", "1GiB"),
            "How much may wait for a hosted module before its senders are paused.");
    public static final Setting<Duration> HOLD_TIME = Setting.of(
            "flow.hold-time",
            "1s",
            Values.time("0"),
            "How long a module waits for a client that is behind with reading, before it goes on without waiting.");
    public static final Setting<Long> BACKLOG = Setting.of(
            "flow.backlog",
            "16MiB",
            Values.size("64KiB", "1GiB"),
            "How much may wait for one client before it is closed. At least two of the largest messages always may.");
    public static final Setting<Duration> STALL_TIME = Setting.of(
            "flow.stall-time",
            "30s",
            Values.time("100ms"),
            "Close a client or alien module that reads nothing for this long while output waits for it.");
    public static final Setting<Long> MEMORY = Setting.of(
            "flow.memory",
            "0",
            Values.size("0", "1024GiB"),
            "The budget for all connections' buffers together; 0 for a quarter of the JVM's heap beyond 24 MiB or a third of its direct memory limit, whichever is less.");

    public static final List<Setting<?>> ALL = List.of(
            PAYLOAD,
            COMMAND,
            IDS,
            CONNECTIONS,
            CONNECTIONS_PER_ADDRESS,
            MODULES,
            CONNECT_TIME,
            WRONG_KEYS,
            MESSAGE_RATE,
            IDLE_TIME,
            SILENCE_TIME,
            RESUME_TIME,
            MAILBOX,
            HOLD_TIME,
            BACKLOG,
            STALL_TIME,
            MEMORY);

    private LimitSettings() {}

    /** The backlog at which a client is closed. */
    public static long backlogCap(Settings settings) {
        return Math.max(settings.get(BACKLOG), 2 * settings.get(PAYLOAD) + 1024);
    }
}
