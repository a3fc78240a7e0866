package org.simsa.modules.symple.signon;

import java.time.Duration;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Client;
import org.simsa.api.ModuleContext;
import org.simsa.common.hosted.HeapShare;
import org.simsa.forms.Json;
import org.simsa.modules.symple.peers.JsonSize;
import org.simsa.modules.symple.peers.SympleOptions;
import org.simsa.modules.symple.peers.SymplePeer;
import org.simsa.modules.symple.wire.SympleRejection;

/** Turns what a client claims into a peer, or refuses it. */
public final class SignOn implements AutoCloseable {
    private static final String REDIS_PREFIX = "symple:session:";
    private static final int MAX_TOKEN = 4096;

    public final Tokens tokens;

    private final ModuleContext context;
    private final SympleOptions options;
    private final HeapShare memory;

    private final Redis redis = new Redis();
    private String lastTrouble = "";
    private long waitingBytes;

    public SignOn(ModuleContext context, SympleOptions options, HeapShare memory) {
        this.memory = memory;
        this.tokens = new Tokens(memory);
        this.context = context;
        this.options = options;
    }

    /** The heap that its tokens take, and the claims that wait for Redis. */
    public long heldBytes() {
        return tokens.heldBytes() + waitingBytes;
    }

    /** A token for this user in these groups, of which the first is its own. */
    public String issue(String user, List<String> groups, Duration life) {
        if (!options.needsToken()) {
            throw new SympleRejection(
                    400,
                    "Anyone may sign on as anyone, so a token would protect nothing. "
                            + "First run: config set module.Symple.sign-on token");
        }
        groups.forEach(group -> SymplePeer.checkedGroup(SymplePeer.checkedRoom(group)));
        checkRoomCount(groups);
        return tokens.issue(SymplePeer.checkedUser(user), groups, life);
    }

    /**
     * Calls {@code outcome} on the module's thread: at once, unless Redis must be asked. What it is given supplies the
     * peer, or throws a {@link SympleRejection}.
     */
    public void check(Client client, Map<String, Object> claims, Consumer<Supplier<SymplePeer>> outcome) {
        if (!options.needsToken()) {
            Map<String, Object> identity = Json.of("user", claims.get("user"), "group", claims.get("group"));
            outcome.accept(() -> admit(client, claims, identity));
            return;
        }
        String token = Json.text(claims.get("token"));
        Optional<Map<String, Object>> issued = tokens.find(token);
        if (issued.isPresent()
                || token.isEmpty()
                || token.length() > MAX_TOKEN
                || options.redis().isEmpty()) {
            outcome.accept(() -> admit(client, claims, issued.orElseThrow(SignOn::unknownToken)));
            return;
        }
        long claimBytes = JsonSize.bytesOf(claims);
        try {
            memory.require(claimBytes);
        } catch (SympleRejection full) {
            outcome.accept(() -> {
                throw full;
            });
            return;
        }
        waitingBytes += claimBytes;
        context.whenDone(
                redis.get(options.redis(), options.redisPassword(), REDIS_PREFIX + token), (stored, failure) -> {
                    waitingBytes -= claimBytes;
                    outcome.accept(() -> {
                        if (stored == null) {
                            throw unavailable(failure);
                        }
                        lastTrouble = "";
                        return admit(client, claims, session(stored.orElseThrow(SignOn::unknownToken), token, claims));
                    });
                });
    }

    private static SympleRejection unknownToken() {
        return new SympleRejection(401, "The token is missing, unknown or expired.");
    }

    private SympleRejection unavailable(@Nullable Throwable failure) {
        String trouble = failure instanceof TimeoutException ? "it did not answer in time" : String.valueOf(failure);
        if (!trouble.equals(lastTrouble)) {
            context.log().warn("Tokens cannot be looked up in Redis: " + trouble);
        }
        lastTrouble = trouble;
        return new SympleRejection(503, "Tokens cannot be checked at the moment.");
    }

    private static Map<String, Object> session(String stored, String token, Map<String, Object> claims) {
        Map<String, Object> session;
        try {
            session = Json.readObject(stored);
        } catch (IllegalArgumentException e) {
            throw new SympleRejection(401, "What is stored for this token is not a JSON object.");
        }
        // Back ends copy the token into the session under names of their own.
        session.entrySet()
                .removeIf(field -> token.equals(field.getValue())
                        && !Set.of("user", "group").contains(field.getKey()));
        SymplePeer.removeTokens(session);
        // Stored fields override claimed ones, so a back end that stores no user leaves the name to the client.
        session.putIfAbsent("user", Json.text(claims.get("user")));
        return session;
    }

    private SymplePeer admit(Client client, Map<String, Object> claims, Map<String, Object> session) {
        Map<String, Object> fixed = new LinkedHashMap<>(session);
        Set<String> rooms = new LinkedHashSet<>(Json.texts(fixed.get("group")));
        rooms.addAll(Json.texts(fixed.remove("rooms")));
        rooms.addAll(Json.texts(fixed.remove("groups")));
        if (options.dynamicRooms()) {
            Json.texts(claims.get("rooms")).stream()
                    .filter(room -> !room.equals(Json.text(fixed.get("user"))))
                    .forEach(rooms::add);
        }
        rooms.add(options.defaultRoom());
        rooms.remove("");
        Map<String, Object> fields = new LinkedHashMap<>(Json.object(claims.get("data")));
        fields.putAll(claims);
        fields.remove("data");
        SymplePeer peer;
        try {
            checkRoomCount(rooms);
            rooms.forEach(SymplePeer::checkedRoom);
            peer = new SymplePeer(client, tokens.randomText(10), fixed, rooms);
            if (!Json.text(claims.get("group")).isEmpty()) {
                peer.putGroupInAddress();
            }
            peer.update(fields, memory::add);
        } catch (SympleRejection rejection) {
            throw new SympleRejection(401, rejection.sentence());
        }
        memory.require(peer.heldBytes());
        return peer;
    }

    private void checkRoomCount(Collection<String> rooms) {
        if (rooms.size() > options.roomsPerPeer()) {
            throw new SympleRejection(429, "A peer may be in " + options.roomsPerPeer() + " rooms.");
        }
    }

    @Override
    public void close() {
        redis.close();
    }
}
