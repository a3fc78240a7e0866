package org.simsa.transport.gateway;

import java.security.SecureRandom;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.simsa.net.Gateway;
import org.simsa.net.WebResponse;
import org.simsa.spi.routing.ClientLink;
import org.simsa.transport.connection.Connection;
import org.simsa.transport.connection.Conversation;
import org.simsa.transport.connection.Network;
import org.simsa.transport.http.Exchange;
import org.simsa.transport.http.HttpConversation;
import org.simsa.transport.http.Origins;

/** One gateway port. It outlasts the versions of its {@link Gateway}. */
final class GatewayPort {
    final Map<String, PollingSession> pollingSessions = new HashMap<>();
    private final SecureRandom random = new SecureRandom();
    final Network network;
    private final Origins origins;
    final String name;
    private volatile GuardedGateway gateway;
    private long lastPeerNumber;

    GatewayPort(GuardedGateway first, Network network, Origins origins) {
        this.origins = origins;
        this.gateway = first;
        this.name = first.name;
        this.network = network;
    }

    void use(GuardedGateway newest) {
        gateway = newest;
    }

    String module() {
        return gateway.module;
    }

    Conversation open(Connection connection) {
        if (!gateway.speaksHttp) {
            return SocketSession.onStream(this, connection);
        }
        return gateway.endingNuls == 0 ? http(connection) : new ProtocolDetector(this, connection);
    }

    Conversation http(Connection connection) {
        return new HttpConversation(connection, this::serve, Set.of(), gateway.toleratesSloppyHttp);
    }

    private void serve(Exchange exchange) {
        if (origins.refuse(exchange)) {
            return;
        }
        exchange.allowCrossOrigin();
        if (exchange.request().method().equals("OPTIONS")) {
            String wanted = exchange.header("access-control-request-headers", "content-type");
            Map<String, String> allowed =
                    Map.of("Access-Control-Allow-Methods", "GET, POST", "Access-Control-Allow-Headers", wanted);
            exchange.respond(new WebResponse(200, "text/plain", new byte[0], allowed));
        } else if (!gateway.onRequest(new PortRequest(this, exchange))) {
            exchange.fail();
        }
    }

    void join(ClientLink link) {
        network.router().connectGuest(name + "-" + ++lastPeerNumber, gateway.module, link);
    }

    /** 120 random bits, as 20 characters that need no escaping in a URL. */
    String newSessionId() {
        byte[] bytes = new byte[15];
        random.nextBytes(bytes);
        return Base64.getUrlEncoder().encodeToString(bytes);
    }

    GuardedGateway gateway() {
        return gateway;
    }
}
