package org.simsa.transport.connection;

import io.netty.handler.ipfilter.IpFilterRuleType;
import io.netty.handler.ipfilter.IpSubnetFilterRule;
import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.simsa.spi.settings.NetworkSettings;
import org.simsa.spi.settings.Settings;

/** The addresses in {@code http.proxies}. */
public final class TrustedProxies {
    private final List<IpSubnetFilterRule> ranges;

    TrustedProxies(Settings settings) {
        ranges = settings.get(NetworkSettings.PROXIES).stream()
                .map(range -> range.split("/", 2))
                .map(parts -> new IpSubnetFilterRule(
                        NetUtil.createInetAddressFromIpAddressString(parts[0]),
                        Integer.parseInt(parts[1]),
                        IpFilterRuleType.ACCEPT))
                .toList();
    }

    public boolean contains(InetAddress address) {
        return !ranges.isEmpty() && ranges.stream().anyMatch(range -> range.matches(new InetSocketAddress(address, 0)));
    }

    /**
     * Who is behind a peer. Each proxy appends the address that it saw, so the list is believed from its end for as long
     * as the one who wrote the entry is trusted.
     */
    public InetAddress visitor(InetAddress peer, @Nullable String realIp, List<String> forwardedFor) {
        if (!contains(peer)) {
            return peer;
        }
        InetAddress real = realIp == null ? null : parse(realIp);
        if (real != null && (!contains(real) || forwardedFor.isEmpty())) {
            return real;
        }
        InetAddress visitor = peer;
        String[] hops = String.join(",", forwardedFor).split(",", -1);
        for (int i = hops.length - 1; i >= 0 && contains(visitor); i--) {
            InetAddress hop = parse(hops[i]);
            if (hop == null) {
                break;
            }
            visitor = hop;
        }
        return visitor;
    }

    /** Some proxies add the port. */
    private static @Nullable InetAddress parse(String text) {
        return NetUtil.createInetAddressFromIpAddressString(text.strip().replaceFirst("^(\\[.*]|[\\d.]+):\\d+$", "$1"));
    }
}
