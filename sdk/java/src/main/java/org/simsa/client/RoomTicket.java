package org.simsa.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Who joins which room, and how. A ticket never changes: each method returns another, and throws an
 * {@link IllegalArgumentException} for a value that no server would take.
 *
 * <pre>{@code
 * new RoomTicket("Ann").room("blue").options(Map.of("password", "sesame"))
 * }</pre>
 *
 * @since 1.2
 */
public final class RoomTicket {
    private static final int MOST_OPTION_BYTES = 4096;
    private static final Duration USUAL_REJOIN_TIME = Duration.ofMinutes(10);

    final String name;
    final @Nullable String room;
    final @Nullable String player;
    final @Nullable String options;
    final boolean watches;
    final Duration rejoinTime;

    /** For a client of this name, in any room. */
    public RoomTicket(String name) {
        this(withoutTags("a name", name), null, null, null, false, USUAL_REJOIN_TIME);
    }

    private RoomTicket(
            String name,
            @Nullable String room,
            @Nullable String player,
            @Nullable String options,
            boolean watches,
            Duration rejoinTime) {
        this.name = name;
        this.room = room;
        this.player = player;
        this.options = options;
        this.watches = watches;
        this.rejoinTime = rejoinTime;
    }

    /** For the room of this name, which is made if there is none. */
    public RoomTicket room(String roomName) {
        return new RoomTicket(name, withoutTags("a room's name", roomName), player, options, watches, rejoinTime);
    }

    /** For the player with this secret, of 16 to 128 ASCII letters and digits. Whoever has it can take the seat. */
    public RoomTicket player(String secret) {
        if (!secret.matches("[A-Za-z0-9]{16,128}")) {
            throw new IllegalArgumentException("a player's secret must be 16 to 128 ASCII letters and digits");
        }
        return new RoomTicket(name, room, secret, options, watches, rejoinTime);
    }

    /** With options for the module's {@code @Admit}: what {@link PlainJson#write} takes, of at most 4096 bytes. */
    public RoomTicket options(@Nullable Object value) {
        String json = PlainJson.write(value);
        int bytes = json.getBytes(UTF_8).length;
        if (bytes > MOST_OPTION_BYTES) {
            throw new IllegalArgumentException(
                    "the options may have " + MOST_OPTION_BYTES + " bytes as JSON, and not " + bytes);
        }
        return new RoomTicket(name, room, player, json, watches, rejoinTime);
    }

    /** For a watcher, who takes no seat and may send nothing. It needs a {@link #room}. */
    public RoomTicket watch() {
        return new RoomTicket(name, room, player, options, true, rejoinTime);
    }

    /** How long a {@link RoomClient} tries to join again after its session is gone: 10 minutes, unless this is called. */
    public RoomTicket rejoinFor(Duration time) {
        if (time.isNegative()) {
            throw new IllegalArgumentException("the time to join again in must not be negative");
        }
        return new RoomTicket(name, room, player, options, watches, time);
    }

    /** The children of CONNECT beside NAME and MID. An older server refuses those that it does not know. */
    String tags() {
        if (watches && (room == null || room.isBlank())) {
            throw new IllegalArgumentException("a watcher must name its room");
        }
        return tag("ROOM", room) + tag("PLAYER", player) + tag("OPTIONS", options) + tag("WATCH", watches ? "1" : null);
    }

    private static String tag(String tag, @Nullable String value) {
        return value == null ? "" : "<" + tag + ">" + value + "</" + tag + ">";
    }

    private static String withoutTags(String what, String text) {
        if (text.contains("<") || text.contains(">")) {
            throw new IllegalArgumentException(what + " must not hold < or >");
        }
        return text;
    }
}
