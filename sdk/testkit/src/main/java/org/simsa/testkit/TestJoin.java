package org.simsa.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;

import org.jspecify.annotations.Nullable;
import org.simsa.core.typed.TypedMessages;
import org.simsa.spi.routing.JoinRequest;
import org.simsa.spi.routing.Players;

/**
 * How a {@link TestClient} joins. Immutable.
 *
 * <pre>{@code
 * game.join("Ann", TestJoin.anyRoom().room("blue").options(Map.of("password", "x")));
 * game.join("Eve", TestJoin.watching("blue"));
 * }</pre>
 *
 * @since 1.2
 */
public final class TestJoin {
    final String roomName;
    final @Nullable String secret;
    final String options;
    final boolean watches;

    private TestJoin(String roomName, @Nullable String secret, String options, boolean watches) {
        this.roomName = roomName;
        this.secret = secret;
        this.options = options;
        this.watches = watches;
    }

    /** As a new player, in any room and without options. */
    public static TestJoin anyRoom() {
        return new TestJoin("", null, "", false);
    }

    /** As a watcher of this room. */
    public static TestJoin watching(String room) {
        return new TestJoin(room, null, "", true);
    }

    /** In the room of this name. */
    public TestJoin room(String name) {
        return new TestJoin(name, secret, options, watches);
    }

    /**
     * As the player with this secret.
     *
     * @throws IllegalArgumentException unless it has 16 to 128 letters and digits
     */
    public TestJoin player(String playersSecret) {
        Players.problemWithSecret(playersSecret).ifPresent(problem -> {
            throw new IllegalArgumentException("The secret " + problem + ".");
        });
        return new TestJoin(roomName, playersSecret, options, watches);
    }

    /**
     * With options for the module's {@code @Admit} method, such as a map or a record.
     *
     * @throws IllegalArgumentException if JSON cannot express them, or they take more than 4,096 bytes
     */
    public TestJoin options(Object value) {
        String json = TypedMessages.options(value);
        if (json.getBytes(UTF_8).length > JoinRequest.MOST_OPTION_BYTES) {
            throw new IllegalArgumentException("Options may have " + JoinRequest.MOST_OPTION_BYTES + " bytes.");
        }
        return new TestJoin(roomName, secret, json, watches);
    }
}
