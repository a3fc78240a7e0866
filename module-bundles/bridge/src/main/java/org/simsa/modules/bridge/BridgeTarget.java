package org.simsa.modules.bridge;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A module on another server, written {@code HOST:PORT/MODULE} or {@code tls://HOST:PORT/MODULE}. */
record BridgeTarget(boolean tls, String host, int port, String module) {
    private static final Pattern FORM = Pattern.compile("(tls://)?(\\[[^]]+]|[^:/\\s]+):(\\d{1,5})/(.+)");

    static BridgeTarget parse(String text) {
        Matcher parts = FORM.matcher(text.strip());
        if (!parts.matches() || Integer.parseInt(parts.group(3)) > 65535) {
            throw new IllegalArgumentException("its bridge setting must be HOST:PORT/MODULE, not '" + text + "'");
        }
        return new BridgeTarget(
                parts.group(1) != null, parts.group(2), Integer.parseInt(parts.group(3)), parts.group(4));
    }

    @Override
    public String toString() {
        return host + ":" + port + "/" + module;
    }
}
