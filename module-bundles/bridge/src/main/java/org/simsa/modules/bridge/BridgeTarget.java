package org.simsa.modules.bridge;

import java.io.IOException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.SSLSocketFactory;
import org.simsa.client.Endpoint;
import org.simsa.client.Frame;
import org.simsa.client.FrameConnection;

/** A module on another server, written {@code HOST:PORT/MODULE} or {@code tls://HOST:PORT/MODULE}. */
record BridgeTarget(boolean tls, String host, int port, String module) {
    private static final Pattern FORM = Pattern.compile("(tls://)?(\\[[^]]+]|[^:/\\s]+):(\\d{1,5})/(.+)");

    private static final int LONGEST_FRAME = 16 * 1024 * 1024;

    static BridgeTarget parse(String text) {
        Matcher parts = FORM.matcher(text.strip());
        if (!parts.matches() || Integer.parseInt(parts.group(3)) > 65535) {
            throw new IllegalArgumentException("its bridge setting must be HOST:PORT/MODULE, not '" + text + "'");
        }
        return new BridgeTarget(
                parts.group(1) != null, parts.group(2), Integer.parseInt(parts.group(3)), parts.group(4));
    }

    /** Looks the module up each time, since its MID may change when the far server restarts. */
    FrameConnection join(String name) throws IOException {
        SSLSocketFactory factory = tls ? (SSLSocketFactory) SSLSocketFactory.getDefault() : null;
        Endpoint far = Endpoint.at(host, port, factory).withLimits(LONGEST_FRAME, 0);
        int mid = far.module(module).mid();
        FrameConnection wire = far.open();
        Frame answer = wire.connect("<NAME>" + name + "</NAME><MID>" + mid + "</MID>");
        if (!answer.tag().equals("CONACK")) {
            throw new IOException(answer.reason());
        }
        return wire;
    }

    @Override
    public String toString() {
        return host + ":" + port + "/" + module;
    }
}
