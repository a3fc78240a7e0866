package org.simsa.modules.symple.signon;

import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.simsa.common.hosted.HeapShare;
import org.simsa.forms.Json;
import org.simsa.modules.symple.peers.JsonSize;
import org.simsa.modules.symple.wire.SympleRejection;

/** The tokens that the console has issued. Only their hashes are kept, so a snapshot gives none away. */
public final class Tokens {
    private static final int MOST = 10_000;

    private static final int GRANT_BYTES = 192;

    private record Grant(String user, List<String> groups, long expiry, long bytes) {
        Grant(String user, List<String> groups, long expiry) {
            this(user, groups, expiry, GRANT_BYTES + JsonSize.bytesOf(user) + JsonSize.bytesOf(groups));
        }

        @Nullable
        String ownGroup() {
            return groups.isEmpty() ? null : groups.get(0);
        }
    }

    private final Map<String, Grant> grants = new HashMap<>();
    private final SecureRandom random = new SecureRandom();
    private final HeapShare memory;

    Tokens(HeapShare memory) {
        this.memory = memory;
    }

    long heldBytes() {
        forgetExpired();
        return grants.values().stream().mapToLong(Grant::bytes).sum();
    }

    String issue(String user, List<String> groups, Duration life) {
        forgetExpired();
        if (grants.size() >= MOST) {
            throw new SympleRejection(429, "There may be " + MOST + " tokens at a time.");
        }
        String token = randomText(24);
        Grant grant = new Grant(user, List.copyOf(groups), System.currentTimeMillis() + life.toMillis());
        memory.require(grant.bytes());
        grants.put(hash(token), grant);
        return token;
    }

    /** Returns how many there were. */
    public int revoke(String user) {
        forgetExpired();
        int before = grants.size();
        grants.values().removeIf(grant -> grant.user().equals(user));
        return before - grants.size();
    }

    /** The session, as a back end would have stored it. */
    Optional<Map<String, Object>> find(String token) {
        return Optional.ofNullable(grants.get(hash(token)))
                .filter(grant -> grant.expiry() > System.currentTimeMillis())
                .map(grant -> Json.of("user", grant.user(), "group", grant.ownGroup(), "rooms", grant.groups()));
    }

    private void forgetExpired() {
        long now = System.currentTimeMillis();
        grants.values().removeIf(grant -> grant.expiry() <= now);
    }

    String randomText(int byteCount) {
        byte[] bytes = new byte[byteCount];
        random.nextBytes(bytes);
        return HexFormat.of().formatHex(bytes);
    }

    private static String hash(String token) {
        try {
            byte[] digest = MessageDigest.getInstance("SHA-256").digest(token.getBytes(StandardCharsets.UTF_8));
            return HexFormat.of().formatHex(digest);
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every JDK has SHA-256", e);
        }
    }

    public Map<String, Object> save() {
        Map<String, Object> saved = new HashMap<>();
        grants.forEach((hash, grant) ->
                saved.put(hash, Json.of("user", grant.user(), "groups", grant.groups(), "expiry", grant.expiry())));
        return saved;
    }

    public void restore(Map<String, Object> saved) {
        saved.forEach((hash, value) -> {
            Map<String, Object> grant = Json.object(value);
            long expiry = Long.parseLong(Json.text(grant.get("expiry")));
            grants.put(hash, new Grant(Json.text(grant.get("user")), Json.texts(grant.get("groups")), expiry));
        });
    }
}
