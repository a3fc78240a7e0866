package org.simsa.modules.upc.port;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.net.URLDecoder;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Modified;
import org.simsa.modules.upc.sessions.UpcSessions;
import org.simsa.modules.upc.wire.ArgumentEscaping;
import org.simsa.modules.upc.wire.Upc;
import org.simsa.modules.upc.wire.UpcMessageId;
import org.simsa.modules.upc.wire.UpcWriter;
import org.simsa.net.Gateway;
import org.simsa.net.GatewayRequest;
import org.simsa.net.GatewaySession;
import org.simsa.net.WebResponse;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.settings.NetworkSettings;
import org.simsa.spi.settings.Setting;
import org.simsa.spi.settings.Settings;

/** Joins each peer of the UPC port to the module. */
@Component(configurationPid = Settings.PID)
public final class UpcGateway implements Gateway {
    /** How long a poll is held, and how long a polling session lives with no request. */
    private static final Duration PATIENCE = Duration.ofSeconds(30);

    private static final int MOST_MESSAGES_IN_POLL = 1000;

    /** A session remembers its last one. */
    private static final int LONGEST_RID = 128;

    private static final Pattern FIELD = Pattern.compile("(?<![^&])(mode|rid|sid|data)=([^&]*)");
    private static final String POLICY_REQUEST = "<policy-file-request/>";
    private static final Pattern ORIGIN = Pattern.compile("(?:\\w+://)?([\\w.*-]+)(?::\\d+)?/?");

    private volatile Settings settings = new Settings(Map.of());

    @Activate
    @Modified
    void configure(Map<String, Object> properties) {
        settings = new Settings(properties);
    }

    @Override
    public String name() {
        return "upc";
    }

    @Override
    public Setting<Integer> port() {
        return NetworkSettings.UPC_PORT;
    }

    @Override
    public String module() {
        return "UPC";
    }

    @Override
    public int endingNuls() {
        return 1;
    }

    @Override
    public boolean speaksHttp() {
        return true;
    }

    @Override
    public boolean toleratesSloppyHttp() {
        return true;
    }

    @Override
    public void onMessage(GatewaySession session, byte[] message) {
        if (session.transport().isEmpty() && new String(message, UTF_8).strip().equals(POLICY_REQUEST)) {
            session.toPeer(flashPolicy().getBytes(UTF_8));
            session.close(DisconnectReason.ANSWERED);
        } else {
            session.join("upc-tcp");
            session.toModule(message);
        }
    }

    /** Lets Flash content in from the hosts that web pages may come from, and to this port alone. */
    private String flashPolicy() {
        int port = settings.port(port());
        return Stream.concat(Stream.of("localhost", "127.0.0.1"), settings.get(NetworkSettings.ORIGINS).stream())
                .map(ORIGIN::matcher)
                .filter(Matcher::matches)
                .map(origin -> "<allow-access-from domain=\"" + origin.group(1) + "\" to-ports=\""
                        + (port == 0 ? "*" : port) + "\"/>")
                .collect(Collectors.joining("", "<cross-domain-policy>", "</cross-domain-policy>"));
    }

    @Override
    public void onRequest(GatewayRequest request) {
        if (request.wantsWebSocket()) {
            // The C++ client answers no ping.
            request.openWebSocket("upc-websocket").ifPresent(session -> session.probe(new byte[0]));
        } else if (!request.request().method().equals("POST")) {
            request.respond(WebResponse.text(
                    404, "This is the UPC port. It takes a WebSocket, or POST with mode=d, s or c.\n"));
        } else {
            onPost(request);
        }
    }

    private void onPost(GatewayRequest request) {
        Map<String, String> form = new HashMap<>();
        try {
            // Only the fields that are used, since a body has room for very many others.
            for (Matcher field = FIELD.matcher(new String(request.body(), UTF_8)); field.find(); ) {
                form.putIfAbsent(field.group(1), URLDecoder.decode(field.group(2), UTF_8));
            }
        } catch (IllegalArgumentException badEscape) {
            request.respond(
                    WebResponse.text(400, "The body is not form-encoded: a % must be followed by two hex digits.\n"));
            return;
        }
        String mode = form.getOrDefault("mode", "");
        String ticket = form.getOrDefault("rid", "");
        if (ticket.length() > LONGEST_RID) {
            request.respond(WebResponse.text(400, "A rid may have " + LONGEST_RID + " characters.\n"));
            return;
        }
        byte[] data = form.getOrDefault("data", "").getBytes(UTF_8);
        switch (mode) {
            case "d" ->
                request.openPolling(UpcSessions.POLLING, PATIENCE).ifPresent(session -> {
                    session.toModule(session.id().getBytes(UTF_8));
                    session.toModule(data);
                    request.poll(session, "", 1);
                });
            case "s" ->
                withSession(
                        request,
                        form,
                        session -> request.post(session, ticket, List.of(data), WebResponse.text(200, "")));
            case "c" -> withSession(request, form, session -> request.poll(session, ticket, MOST_MESSAGES_IN_POLL));
            default -> request.respond(WebResponse.text(400, "The mode must be d, s or c.\n"));
        }
    }

    /** Clients repeat a request that fails, so an unknown session is reported with status 200. */
    private static void withSession(GatewayRequest request, Map<String, String> form, Consumer<GatewaySession> action) {
        request.pollingSession(form.getOrDefault("sid", ""))
                .ifPresentOrElse(
                        action,
                        () -> request.respond(WebResponse.text(200, text(UpcMessageId.SESSION_NOT_FOUND.with()))));
    }

    @Override
    public WebResponse pollResponse(GatewaySession session, List<byte[]> messages) {
        ByteArrayOutputStream body = new ByteArrayOutputStream();
        messages.forEach(body::writeBytes);
        return WebResponse.of(200, "text/plain; charset=utf-8", body.toByteArray());
    }

    @Override
    public Optional<byte[]> failureNotice(GatewaySession session, String reason) {
        return Optional.of(text(Upc.complaint(reason)).getBytes(UTF_8));
    }

    @Override
    public Optional<byte[]> farewell(GatewaySession session, DisconnectReason reason, String sentence) {
        if (reason == DisconnectReason.ANSWERED) {
            return Optional.empty();
        }
        if (reason.isFault() || reason == DisconnectReason.REFUSED) {
            session.toPeer(
                    text(Upc.complaint("The connection ends: " + sentence)).getBytes(UTF_8));
        }
        return Optional.of(text(UpcMessageId.SESSION_TERMINATED.with()).getBytes(UTF_8));
    }

    private static String text(Upc message) {
        return UpcWriter.write(message, ArgumentEscaping.CDATA);
    }
}
