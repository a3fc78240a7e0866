package org.simsa.modules.mq;

import java.util.Optional;
import org.osgi.service.component.annotations.Component;
import org.simsa.console.ReadyHint;
import org.simsa.console.TraceFilter;
import org.simsa.modules.mq.protocol.MqDispatcher;
import org.simsa.modules.mq.wire.ErrorId;
import org.simsa.modules.mq.wire.Packet;
import org.simsa.net.Gateway;
import org.simsa.net.GatewaySession;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.settings.NetworkSettings;
import org.simsa.spi.settings.Setting;

/** The protocol's own port, and what the console needs to know of it. */
@Component(service = {Gateway.class, ReadyHint.class, TraceFilter.class})
public final class MqPort implements Gateway, ReadyHint, TraceFilter {
    @Override
    public String name() {
        return "mq";
    }

    @Override
    public Setting<Integer> port() {
        return NetworkSettings.MQ_PORT;
    }

    @Override
    public String module() {
        return MqServer.NAME;
    }

    @Override
    public int endingNuls() {
        return 2;
    }

    @Override
    public void onOpen(GatewaySession session) {
        session.join("mq");
    }

    @Override
    public Optional<byte[]> failureNotice(GatewaySession session, String reason) {
        return Optional.of(ErrorId.EINTERNAL.packet(Packet.NO_MID, reason).toBytes());
    }

    @Override
    public Optional<byte[]> farewell(GatewaySession session, DisconnectReason reason, String sentence) {
        // The module has given its own reason, and a peer that has left needs none.
        return reason == DisconnectReason.KICKED || reason == DisconnectReason.PEER_CLOSED
                ? Optional.empty()
                : Optional.of(ErrorId.ECLOSED.packet(Packet.NO_MID, sentence).toBytes());
    }

    @Override
    public String label() {
        return "Queues";
    }

    @Override
    public String hint() {
        return "add an account with 'simsa admin account add " + MqDispatcher.REALM
                + " NAME', then see 'simsa mq --help'";
    }

    /** A proof cannot be replayed, but guesses at the password can be tested against it. */
    @Override
    public String hideSecrets(String module, String payload) {
        return module.equals(MqServer.NAME)
                ? payload.replaceFirst("(?s)^(\\d*\\|AUTH\\|\\S* ).*", "$1" + HIDDEN)
                : payload;
    }
}
