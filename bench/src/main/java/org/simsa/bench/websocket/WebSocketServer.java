package org.simsa.bench.websocket;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.simsa.bench.rig.Daemon;
import org.simsa.bench.rig.HostedServices;
import org.simsa.bench.rig.Machine;
import org.simsa.harness.PortOffsets;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.TestCertificate;
import org.simsa.harness.WirePeer;

/** One running server that echoes and broadcasts over WebSocket. */
record WebSocketServer(long pid, WebSocketProtocol protocol, Runnable stop) implements AutoCloseable {
    /** The certificate, if there is one, must be installed in the home. */
    static WebSocketServer simsa(Path home, @Nullable TestCertificate tls, List<String> settings) {
        ServerProcess.Builder builder = ServerProcess.builder()
                .home(home)
                .set("tls.listeners", tls == null ? "" : "http")
                .adjust(process -> process.command().addAll(0, Machine.on(Machine.SERVER_CORE)));
        settings.forEach(setting -> builder.arguments("--set", setting));
        ServerProcess server = builder.start();
        HostedServices.deploy(server);
        int clientPort = server.port(ServerProcess.CLIENT_PORT);
        Map<String, Integer> mids =
                Map.of("Echo", WirePeer.midOf(clientPort, "Echo"), "Room", WirePeer.midOf(clientPort, "Room"));
        return new WebSocketServer(
                server.pid(),
                new WebSocketProtocol(server.port(ServerProcess.HTTP_PORT), tls == null ? null : tls.trust(), mids),
                server::close);
    }

    /** Runs a script that takes a port, and for TLS the certificate and key in the home. */
    static WebSocketServer peer(String program, String script, Path home, @Nullable TestCertificate tls)
            throws IOException {
        int port = PortOffsets.freePort();
        List<String> command = new ArrayList<>(List.of(program, script, "" + port));
        if (tls != null) {
            command.addAll(List.of(home + "/etc/certificate.pem", home + "/etc/key.pem"));
        }
        Daemon daemon = new Daemon(Machine.SERVER_CORE, port, command);
        return new WebSocketServer(
                daemon.pid(), new WebSocketProtocol(port, tls == null ? null : tls.trust(), Map.of()), daemon::close);
    }

    @Override
    public void close() {
        stop.run();
    }
}
