package org.simsa.transport.gateway;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.simsa.net.Gateway;
import org.simsa.net.GatewayRequest;
import org.simsa.net.GatewaySession;
import org.simsa.net.GatewayUpgrade;
import org.simsa.net.WebResponse;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.guard.ForeignFailure;
import org.simsa.spi.guard.Guard;
import org.simsa.spi.settings.Setting;
import org.simsa.spi.settings.Settings;
import org.simsa.transport.http.FailedCallLog;
import org.simsa.transport.http.ForeignResponses;

/** The only way into a {@link Gateway}'s code. A call that fails is logged, and costs no more than the peer it was about. */
final class GuardedGateway {
    private static final Duration DESCRIBE_TIME = Duration.ofSeconds(3);
    private static final Set<String> SERVER_PORTS = Set.of("client", "module", "http");

    final String name;
    final String module;
    final String portKey;
    final int port;
    final int endingNuls;
    final boolean speaksHttp;
    final boolean toleratesSloppyHttp;

    private final Gateway gateway;
    private final Guard guard;
    private final FailedCallLog log;
    private final MessageCall messageCall = new MessageCall();

    private GuardedGateway(Gateway gateway, Settings settings, Guard guard) {
        name = requireNonNull(gateway.name(), "name() returned null");
        if (SERVER_PORTS.contains(name)) {
            throw new IllegalArgumentException("'" + name + "' is the name of one of the server's own ports");
        }
        module = requireNonNull(gateway.module(), "module() returned null");
        Setting<Integer> setting = requireNonNull(gateway.port(), "port() returned null");
        portKey = setting.key();
        port = settings.port(setting);
        endingNuls = gateway.endingNuls();
        speaksHttp = gateway.speaksHttp();
        toleratesSloppyHttp = gateway.toleratesSloppyHttp();
        this.gateway = gateway;
        this.guard = guard;
        this.log = new FailedCallLog("The gateway of " + module);
    }

    /**
     * Asks the gateway, once, what never changes. Not for the router thread.
     *
     * @param guard the router thread's, for all later calls
     */
    static GuardedGateway of(Gateway gateway, Settings settings, Guard guard) throws ForeignFailure {
        String subject = "the gateway " + gateway.getClass().getName();
        return Guard.onOwnThread(subject, DESCRIBE_TIME, () -> new GuardedGateway(gateway, settings, guard));
    }

    @SuppressWarnings("ReferenceEquality") // Its equals is foreign code.
    boolean guards(Gateway other) {
        return gateway == other;
    }

    void onOpen(GatewaySession session) {
        if (!run("onOpen", () -> gateway.onOpen(session))) {
            session.close(DisconnectReason.SERVER_ERROR);
        }
    }

    /** False if it failed, which ends the session. */
    boolean onMessage(GatewaySession session, byte[] message) {
        messageCall.session = session;
        messageCall.message = message;
        boolean succeeded = run("onMessage", messageCall);
        if (!succeeded) {
            session.close(DisconnectReason.SERVER_ERROR);
        }
        return succeeded;
    }

    /** False if it failed. */
    boolean onRequest(GatewayRequest request) {
        return run("onRequest", () -> gateway.onRequest(request));
    }

    void onUpgradeMessage(GatewayUpgrade upgrade, byte[] message) {
        if (!run("onUpgradeMessage", () -> gateway.onUpgradeMessage(upgrade, message))) {
            upgrade.fail();
        }
    }

    /** Empty if it failed. */
    Optional<WebResponse> pollResponse(GatewaySession session, List<byte[]> messages) {
        return ask(
                "pollResponse", () -> Optional.of(ForeignResponses.checked(gateway.pollResponse(session, messages))));
    }

    Optional<byte[]> failureNotice(GatewaySession session, String reason) {
        return ask("failureNotice", () -> checked(gateway.failureNotice(session, reason)));
    }

    Optional<byte[]> farewell(GatewaySession session, DisconnectReason reason, String sentence) {
        return ask("farewell", () -> checked(gateway.farewell(session, reason, sentence)));
    }

    /** An unchecked cast can put anything into an Optional, and that must fail while the call is still guarded. */
    private static Optional<byte[]> checked(Optional<?> message) {
        return requireNonNull(message, "it returned null").map(byte[].class::cast);
    }

    private boolean run(String method, Guard.Action call) {
        try {
            guard.run(gateway.getClass(), method, call);
            return true;
        } catch (ForeignFailure failure) {
            log.record(method, failure);
            return false;
        }
    }

    private <T> Optional<T> ask(String method, Callable<Optional<T>> call) {
        try {
            return guard.call(gateway.getClass(), method, call);
        } catch (ForeignFailure failure) {
            log.record(method, failure);
            return Optional.empty();
        }
    }

    /** Used again for each message, where a lambda would be allocated each time. */
    private final class MessageCall implements Guard.Action {
        private @Nullable GatewaySession session;
        private byte @Nullable [] message;

        @Override
        public void run() {
            GatewaySession from = requireNonNull(session);
            byte[] bytes = requireNonNull(message);
            session = null;
            message = null;
            gateway.onMessage(from, bytes);
        }
    }
}
