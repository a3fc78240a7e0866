package org.simsa.modules.symple.peers;

import java.time.Duration;
import java.util.List;
import java.util.function.Function;
import org.simsa.api.ModuleContext;
import org.simsa.common.hosted.ModuleSettings;
import org.simsa.modules.symple.wire.SympleDialect;
import org.simsa.modules.symple.wire.SympleRejection;
import org.simsa.spi.Names;
import org.simsa.spi.settings.Setting;
import org.simsa.spi.settings.Values;

/** The module's settings, read afresh at each use. A value that makes no sense is logged once. */
public final class SympleOptions {
    private static final String PREFIX = "module.Symple.";
    private static final Setting<String> SIGN_ON =
            declare("sign-on", "anonymous", Values.oneOf("anonymous", "token"), "Whether a peer needs a token.");
    private static final Setting<Boolean> DYNAMIC_ROOMS = declare(
            "dynamic-rooms",
            "true",
            Values.flag(),
            "Whether a peer may join any room it names. With tokens the default is false.");
    private static final Setting<String> DEFAULT_ROOM =
            declare("default-room", "", SympleOptions::roomOrNone, "A room that every new peer is put in.");
    private static final Setting<Boolean> LOBBY = declare(
            "lobby", "true", Values.flag(), "Whether Socket.IO peers that have not joined a room reach each other.");
    private static final Setting<Integer> ROOMS_PER_PEER =
            declare("rooms-per-peer", "100", Values.number(1, 10_000), "The most rooms for one peer.");
    private static final Setting<List<String>> MODULES =
            declare("modules", "*", Values.listOf(Names::fold), "The modules that commands may reach.");
    private static final Setting<Duration> ANSWER_TIME =
            time("answer-time", "30s", "How long a module may take over a command's first answer.");
    private static final Setting<Duration> SIGN_ON_TIME =
            time("sign-on-time", "10s", "How long a peer may take to sign on.");
    private static final Setting<Duration> PING_INTERVAL =
            time("ping-interval", "25s", "Socket.IO's heartbeat. Connected clients keep expecting the old value.");
    private static final Setting<Duration> PING_TIMEOUT = time(
            "ping-timeout",
            "20s",
            "A peer silent for the interval and this is closed. For Socket.IO 2 the default is 60s.");

    /** All but those for Redis. */
    public static final List<Setting<?>> ALL = List.of(
            SIGN_ON,
            DYNAMIC_ROOMS,
            DEFAULT_ROOM,
            LOBBY,
            ROOMS_PER_PEER,
            MODULES,
            ANSWER_TIME,
            SIGN_ON_TIME,
            PING_INTERVAL,
            PING_TIMEOUT);

    private final ModuleContext context;
    private final ModuleSettings settings;

    public SympleOptions(ModuleContext context) {
        this.context = context;
        this.settings = new ModuleSettings(context);
    }

    /** A typing mistake must not admit everyone, so anything but {@code anonymous} asks for tokens. */
    public boolean needsToken() {
        return read(SIGN_ON, "anonymous", "token").equals("token");
    }

    /** Whether peers may join any room they name. */
    public boolean dynamicRooms() {
        return read(DYNAMIC_ROOMS, String.valueOf(!needsToken()), "false");
    }

    public String defaultRoom() {
        return read(DEFAULT_ROOM);
    }

    public boolean hasLobby() {
        return read(LOBBY, "true", "false");
    }

    public int roomsPerPeer() {
        return read(ROOMS_PER_PEER);
    }

    public boolean mayCall(String module) {
        return read(MODULES).stream().anyMatch(allowed -> allowed.equals("*") || allowed.equals(Names.fold(module)));
    }

    public String redis() {
        return context.setting("redis").orElse("");
    }

    public String redisPassword() {
        return context.setting("redis-password").orElse("");
    }

    public Duration answerTime() {
        return read(ANSWER_TIME);
    }

    public Duration signOnTime() {
        return read(SIGN_ON_TIME);
    }

    public Duration pingInterval() {
        return read(PING_INTERVAL);
    }

    public Duration pingTimeout(SympleDialect dialect) {
        String usual = dialect == SympleDialect.SIO2 ? "60s" : PING_TIMEOUT.defaultText();
        return read(PING_TIMEOUT, usual, usual);
    }

    private <T> T read(Setting<T> setting) {
        return read(setting, setting.defaultText(), setting.defaultText());
    }

    private <T> T read(Setting<T> setting, String ifUnset, String ifWrong) {
        return settings.read(setting.key().substring(PREFIX.length()), setting.parser(), ifUnset, ifWrong);
    }

    public static <T> Setting<T> declare(String key, String usual, Function<String, T> parser, String help) {
        return Setting.of(PREFIX + key, usual, parser, help);
    }

    /** The heartbeat looks at the clocks twice a second, so it could not keep a shorter time. */
    private static Setting<Duration> time(String key, String usual, String help) {
        return declare(key, usual, Values.time("1s"), help);
    }

    private static String roomOrNone(String name) {
        try {
            return name.isEmpty() ? name : SymplePeer.checkedRoom(name);
        } catch (SympleRejection e) {
            throw new IllegalArgumentException("a room name (" + e.sentence() + ")", e);
        }
    }
}
