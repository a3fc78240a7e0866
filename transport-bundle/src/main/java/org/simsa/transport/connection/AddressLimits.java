package org.simsa.transport.connection;

import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.simsa.spi.settings.LimitSettings;

/** What each address has used up: connections, and wrong keys and secrets. */
public final class AddressLimits {
    private static final long MINUTE_NANOS = TimeUnit.MINUTES.toNanos(1);
    private static final int MOST_GUESSERS = 100_000;
    private static final int IPV6_NETWORK_BYTES = 8;

    private final Map<ByteBuffer, Integer> connections = new HashMap<>();
    private final Map<ByteBuffer, Integer> wrongGuesses = new HashMap<>();
    private final Network network;
    private long minuteBegan;

    AddressLimits(Network network) {
        this.network = network;
    }

    /** Counts a connection, unless the address has its fill. */
    boolean enter(InetAddress address) {
        int limit = network.limits().settings().get(LimitSettings.CONNECTIONS_PER_ADDRESS);
        if (!address.isLoopbackAddress() && connections.getOrDefault(keyOf(address), 0) >= limit) {
            return false;
        }
        connections.merge(keyOf(address), 1, Integer::sum);
        return true;
    }

    void leave(InetAddress address) {
        connections.computeIfPresent(keyOf(address), (key, count) -> count == 1 ? null : count - 1);
    }

    /** Whether a key or secret from this address may be looked at. */
    public boolean mayGuess(InetAddress address) {
        if (network.now() - minuteBegan > MINUTE_NANOS) {
            wrongGuesses.clear();
        }
        return wrongGuesses.size() < MOST_GUESSERS
                && wrongGuesses.getOrDefault(keyOf(address), 0)
                        < network.limits().settings().get(LimitSettings.WRONG_KEYS);
    }

    public void guessedWrong(InetAddress address) {
        if (wrongGuesses.isEmpty()) {
            minuteBegan = network.now();
        }
        wrongGuesses.merge(keyOf(address), 1, Integer::sum);
    }

    /** One IPv6 host has a whole network of addresses to choose from, so the network is what counts. */
    private static ByteBuffer keyOf(InetAddress address) {
        byte[] bytes = address.getAddress();
        return ByteBuffer.wrap(bytes, 0, Math.min(bytes.length, IPV6_NETWORK_BYTES));
    }
}
