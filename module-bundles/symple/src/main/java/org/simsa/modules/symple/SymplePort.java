package org.simsa.modules.symple;

import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Modified;
import org.simsa.console.TraceFilter;
import org.simsa.forms.Json;
import org.simsa.modules.symple.wire.PollingBody;
import org.simsa.modules.symple.wire.SympleDialect;
import org.simsa.modules.symple.wire.SympleRejection;
import org.simsa.net.Gateway;
import org.simsa.net.GatewayRequest;
import org.simsa.net.GatewaySession;
import org.simsa.net.GatewayUpgrade;
import org.simsa.net.WebResponse;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.settings.LimitSettings;
import org.simsa.spi.settings.NetworkSettings;
import org.simsa.spi.settings.Setting;
import org.simsa.spi.settings.Settings;

/** The protocol's own port: Engine.IO's HTTP side under {@code /socket.io/}, and a plain WebSocket anywhere else. */
@Component(
        service = {Gateway.class, TraceFilter.class},
        configurationPid = Settings.PID)
public final class SymplePort implements Gateway, TraceFilter {
    private static final Duration POLL_PATIENCE = Duration.ofSeconds(30);

    /** python-engineio takes no more. */
    private static final int PACKETS_IN_A_POLL = 16;

    private static final String ENCODES_ONCE = "once";
    private static final String POLL_WAITS = "poll";
    private static final String PEER_CLOSED = "closed";

    /** Engine.IO's errors, in the order of their codes. */
    private enum Fault {
        TRANSPORT("Transport unknown"),
        SESSION("Session ID unknown"),
        METHOD("Bad handshake method"),
        REQUEST("Bad request"),
        FORBIDDEN("Forbidden"),
        VERSION("Unsupported protocol version");

        private final String message;

        Fault(String message) {
            this.message = message;
        }

        void answer(GatewayRequest request) {
            String body = Json.write(Json.of("code", ordinal(), "message", message));
            request.respond(WebResponse.of(400, "application/json", bytes(body)));
        }
    }

    private volatile long maxPayload;

    /** A client fills a POST up to {@code maxPayload}, and the server takes no body over its own limit. */
    @Activate
    @Modified
    void settingsChanged(Map<String, Object> settings) {
        maxPayload = Math.min(SympleDialect.MAX_FRAME, new Settings(settings).get(LimitSettings.PAYLOAD));
    }

    @Override
    public String name() {
        return "symple";
    }

    @Override
    public Setting<Integer> port() {
        return NetworkSettings.SYMPLE_PORT;
    }

    @Override
    public String module() {
        return Symple.NAME;
    }

    @Override
    public boolean speaksHttp() {
        return true;
    }

    @Override
    public void onRequest(GatewayRequest request) {
        if ((request.request().path() + "/").startsWith("/socket.io/")) {
            onEngineRequest(request);
        } else if (request.wantsWebSocket()) {
            request.openWebSocket(SympleDialect.WS.transport());
        } else {
            request.respond(WebResponse.text(426, "This is Symple: connect with a WebSocket, or with Socket.IO.\n"));
        }
    }

    private void onEngineRequest(GatewayRequest request) {
        Map<String, String> query = request.request().query();
        String transport = query.getOrDefault("transport", "");
        String version = query.getOrDefault("EIO", "");
        String sid = query.getOrDefault("sid", "");
        if (!transport.equals("polling") && !transport.equals("websocket")) {
            Fault.TRANSPORT.answer(request);
        } else if (!version.equals("3") && !version.equals("4")) {
            Fault.VERSION.answer(request);
        } else if (transport.equals("websocket") != request.wantsWebSocket() || query.containsKey("j")) {
            Fault.REQUEST.answer(request);
        } else if (sid.isEmpty()) {
            open(request, version.equals("3") ? SympleDialect.SIO2 : SympleDialect.SIO4);
        } else {
            request.pollingSession(sid)
                    .ifPresentOrElse(session -> resume(request, session), () -> Fault.SESSION.answer(request));
        }
    }

    /** The module keeps the heartbeat, so it is handed the start of the open packet to complete and send. */
    private void open(GatewayRequest request, SympleDialect dialect) {
        if (!request.request().method().equals("GET")) {
            Fault.METHOD.answer(request);
        } else if (request.wantsWebSocket()) {
            request.openWebSocket(dialect.transport()).ifPresent(session -> {
                greet(session, List.of());
                // The noop tells the module that the open packet has had time to arrive, however slow the link.
                session.probe(bytes("6"));
            });
        } else {
            request.openPolling(dialect.transport(), POLL_PATIENCE).ifPresent(session -> {
                greet(session, List.of("websocket"));
                request.poll(session, "", 1);
            });
        }
    }

    private void greet(GatewaySession session, List<String> upgrades) {
        Map<String, Object> handshake = Json.of("sid", session.id(), "upgrades", upgrades);
        if (SympleDialect.of(session.transport()) == SympleDialect.SIO4) {
            handshake.put("maxPayload", maxPayload);
        }
        session.toModule(bytes("0" + Json.write(handshake)));
    }

    private static void resume(GatewayRequest request, GatewaySession session) {
        String method = request.request().method();
        if (request.wantsWebSocket()) {
            request.upgrade(session);
        } else if (method.equals("POST")) {
            post(request, session);
        } else if (!method.equals("GET")) {
            Fault.REQUEST.answer(request);
        } else if (session.notes().put(POLL_WAITS, "") != null) {
            breakOff(request, session);
        } else {
            request.poll(session, "", PACKETS_IN_A_POLL);
        }
    }

    private static void post(GatewayRequest request, GatewaySession session) {
        try {
            PollingBody.split(SympleDialect.of(session.transport()), new String(request.body(), StandardCharsets.UTF_8))
                    .ifPresentOrElse(packets -> post(request, session, packets), () -> breakOff(request, session));
        } catch (SympleRejection tooMany) {
            request.respond(WebResponse.text(tooMany.status(), tooMany.sentence() + "\n"));
            session.close(DisconnectReason.PROTOCOL_ERROR);
        }
    }

    private static void post(GatewayRequest request, GatewaySession session, List<String> packets) {
        if (packets.contains("1")) {
            session.notes().put(PEER_CLOSED, "");
        }
        request.post(
                session,
                "",
                packets.stream().map(packet -> bytes(decoded(session, packet))).toList(),
                WebResponse.text(200, "ok"));
    }

    /** Socket.IO 1 encodes text twice, and names the same version as 2. Text that was encoded once tells them apart. */
    private static String decoded(GatewaySession session, String packet) {
        if (SympleDialect.of(session.transport()) != SympleDialect.SIO2
                || session.notes().containsKey(ENCODES_ONCE)) {
            return packet;
        }
        return PollingBody.decodedAgain(packet).orElseGet(() -> {
            session.notes().put(ENCODES_ONCE, "");
            return packet;
        });
    }

    /** After a malformed body or a second poll, the order of packets is in doubt, so Engine.IO ends the session. */
    private static void breakOff(GatewayRequest request, GatewaySession session) {
        Fault.REQUEST.answer(request);
        session.close(DisconnectReason.PROTOCOL_ERROR);
    }

    @Override
    public WebResponse pollResponse(GatewaySession session, List<byte[]> messages) {
        session.notes().remove(POLL_WAITS);
        SympleDialect dialect = SympleDialect.of(session.transport());
        List<String> packets = messages.isEmpty()
                ? List.of("6")
                : messages.stream()
                        .map(packet -> PollingBody.readableBy(dialect, new String(packet, StandardCharsets.UTF_8)))
                        .toList();
        return WebResponse.text(200, PollingBody.join(dialect, packets));
    }

    @Override
    public void onUpgradeMessage(GatewayUpgrade upgrade, byte[] message) {
        switch (new String(message, StandardCharsets.UTF_8)) {
            case "2probe" -> {
                upgrade.reply(bytes("3probe"));
                upgrade.releasePolls();
            }
            case "5" -> upgrade.complete();
            default -> upgrade.fail();
        }
    }

    @Override
    public Optional<byte[]> failureNotice(GatewaySession session, String reason) {
        return error(SympleDialect.of(session.transport()), 500, reason);
    }

    private static Optional<byte[]> error(SympleDialect dialect, int status, String sentence) {
        return Optional.of(dialect.error(new SympleRejection(status, sentence)).bytes());
    }

    @Override
    public Optional<byte[]> farewell(GatewaySession session, DisconnectReason reason, String sentence) {
        if (session.notes().containsKey(PEER_CLOSED)) {
            // A poll that still waits ends with a noop.
            return Optional.empty();
        }
        if (SympleDialect.of(session.transport()).isSocketIo()) {
            // Engine.IO's close, after which clients reconnect. After Socket.IO's they would not.
            return Optional.of(bytes("1"));
        }
        return switch (reason) {
            case KICKED, PEER_CLOSED -> Optional.empty();
            case SHUTDOWN, MODULE_ENDED -> Optional.of(bytes("{\"type\":\"event\",\"subtype\":\"shutdown\"}"));
            case PROTOCOL_ERROR -> error(SympleDialect.WS, 400, sentence);
            default -> error(SympleDialect.WS, 503, sentence);
        };
    }

    /** The console hides members named token by itself, unless escapes disguise the name. */
    @Override
    public String hideSecrets(String module, String payload) {
        if (!module.equals(Symple.NAME)) {
            return payload;
        }
        // Whoever knows a polling session's id can speak as that peer.
        return payload.replaceFirst("^(0\\{\"sid\":\")[^\"]*", "$1" + HIDDEN).replaceFirst("(?s)\\\\u00[67].*", HIDDEN);
    }

    private static byte[] bytes(String text) {
        return text.getBytes(StandardCharsets.UTF_8);
    }
}
