package org.simsa.bench.websocket;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;
import org.simsa.bench.load.BenchProtocol;
import org.simsa.bench.load.LoadConnection;
import org.simsa.bench.load.WebSocketLoadConnection;
import org.simsa.bench.rig.Daemon;
import org.simsa.bench.rig.HostedServices;
import org.simsa.bench.rig.Machine;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.TestCertificate;

/**
 * One running server that echoes and broadcasts over WebSocket.
 *
 * @param mids of SIMSA's modules by name, or empty for a server that has a path for each and no envelope
 */
record WebSocketServer(long pid, int port, @Nullable TestCertificate tls, Map<String, Integer> mids, Runnable stop)
        implements BenchProtocol, Closeable {
    /** The certificate, if there is one, must be installed in the home. */
    static WebSocketServer simsa(Path home, @Nullable TestCertificate tls, List<String> settings) {
        ServerProcess.Builder builder =
                Machine.simsaOn(Machine.SERVER_CORE).home(home).set("tls.listeners", tls == null ? "" : "http");
        settings.forEach(setting -> builder.arguments("--set", setting));
        ServerProcess server = builder.start();
        HostedServices.deploy(server);
        Map<String, Integer> mids = Map.of("Echo", server.mid("Echo"), "Room", server.mid("Room"));
        return new WebSocketServer(server.pid(), server.port(ServerProcess.HTTP_PORT), tls, mids, server::close);
    }

    /** Runs a script that takes a port, and for TLS the certificate and key in the home. */
    static WebSocketServer peer(String program, String script, Path home, @Nullable TestCertificate tls)
            throws IOException {
        Daemon daemon = tls == null
                ? Daemon.peer(program, script, Daemon.PORT)
                : Daemon.peer(program, script, Daemon.PORT, home + "/etc/certificate.pem", home + "/etc/key.pem");
        return new WebSocketServer(daemon.pid(), daemon.port, tls, Map.of(), daemon::close);
    }

    @Override
    public LoadConnection client(int number, boolean hearsPublished) throws IOException {
        SSLContext trust = tls == null ? null : tls.trust();
        Integer mid = mids.get(hearsPublished ? "Room" : "Echo");
        return mid == null
                ? new WebSocketLoadConnection(port, trust, hearsPublished ? "/room" : "/echo", false, 0)
                : WebSocketLoadConnection.toSimsa(port, trust, mid, "<_MSG>");
    }

    @Override
    public Envelope request(int payloadSize) {
        return mids.isEmpty() ? Envelope.BARE : Envelope.of("<_MSG>", "</_MSG>");
    }

    @Override
    public void close() {
        stop.run();
    }
}
