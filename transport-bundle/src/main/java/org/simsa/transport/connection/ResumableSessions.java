package org.simsa.transport.connection;

import java.net.InetAddress;
import java.security.SecureRandom;
import java.util.Base64;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.simsa.spi.settings.LimitSettings;

/** The sessions that can be resumed, by token, and the limits on those that have no connection. */
public final class ResumableSessions {
    private static final int TOKEN_BYTES = 18;
    private static final int MOST_ENDED = 1024;

    private final Map<String, ResumableChannel> byToken = new HashMap<>();
    private final Set<ResumableChannel> away = new HashSet<>();
    private final Set<ResumableChannel> ended = new LinkedHashSet<>();
    private final SecureRandom random = new SecureRandom();
    private final AddressLimits awayByAddress;
    private final Network network;

    ResumableSessions(Network network) {
        this.network = network;
        this.awayByAddress = new AddressLimits(network);
    }

    public ResumableChannel open(Connection first, boolean webSocket, boolean module, ResumableChannel.Owner owner) {
        byte[] bytes = new byte[TOKEN_BYTES];
        random.nextBytes(bytes);
        ResumableChannel session = new ResumableChannel(
                first, webSocket, module, owner, Base64.getUrlEncoder().encodeToString(bytes));
        byToken.put(session.token(), session);
        return session;
    }

    /** A module's token counts on the module port alone, and a client's on the others. */
    public Optional<ResumableChannel> find(String token, boolean module) {
        return Optional.ofNullable(byToken.get(token)).filter(session -> session.module == module);
    }

    /** The conversations whose peers were at this address and are away. */
    public List<ResumableChannel.Owner> awayFrom(InetAddress address) {
        return away.stream()
                .filter(session -> session.address().equals(address))
                .map(session -> session.owner)
                .toList();
    }

    /** As many may be away as may be connected. False if there is no room for this one. */
    boolean leftForNow(ResumableChannel session) {
        return network.limits().graceNanos() > 0
                && away.size() < network.limits().settings().get(LimitSettings.CONNECTIONS)
                && awayByAddress.enter(session.address())
                && away.add(session);
    }

    void returned(ResumableChannel session) {
        ended.remove(session);
        if (away.remove(session)) {
            awayByAddress.leave(session.address());
        }
    }

    void ended(ResumableChannel session) {
        returned(session);
        ended.add(session);
        if (ended.size() > MOST_ENDED) {
            ended.iterator().next().forget();
        }
    }

    void remove(ResumableChannel session) {
        returned(session);
        byToken.remove(session.token());
    }

    Stream<ResumableChannel> all() {
        return byToken.values().stream();
    }

    Stream<ResumableChannel> unconnected() {
        return Stream.concat(away.stream(), ended.stream());
    }
}
