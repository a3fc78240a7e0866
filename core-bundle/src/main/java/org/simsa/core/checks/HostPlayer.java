package org.simsa.core.checks;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.util.HexFormat;
import java.util.Optional;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Message;
import org.simsa.core.checkfile.CheckLine;
import org.simsa.core.checkfile.Payload;
import org.simsa.core.checkfile.Verb;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.Names;
import org.simsa.spi.guard.Digests;
import org.simsa.spi.routing.ClientLink;
import org.simsa.spi.routing.ClientSession;
import org.simsa.spi.routing.JoinRequest;
import org.simsa.spi.routing.Refusal;
import org.simsa.spi.routing.Router;
import org.simsa.spi.settings.LimitSettings;
import org.simsa.spi.settings.Settings;

/** One player's connections to the router of a {@link HostTarget}. */
final class HostPlayer {
    private final CheckPlayer player;
    private @Nullable ClientSession session;
    private String room = "";
    private JoinRequest request = JoinRequest.PLAIN;
    private boolean muted;

    HostPlayer(CheckPlayer player) {
        this.player = player;
    }

    /** The same in every check, and so is its {@code player()}. */
    static String secretOf(String name) {
        return HexFormat.of().formatHex(Digests.sha256().digest(Names.fold(name).getBytes(UTF_8)));
    }

    void perform(CheckLine line, Router router, int mid, Settings settings) {
        switch (line.verb()) {
            case JOINS, WATCHES -> {
                room = line.value(0);
                request = new JoinRequest(line.value(1), line.verb() == Verb.WATCHES, 0);
                connect(router, mid);
            }
            case RETURNS -> connect(router, mid);
            case LEAVES -> {
                if (session == null) {
                    throw new CheckFailure(player.name() + " is not connected, and so cannot leave.");
                }
                session.close(DisconnectReason.QUIT);
            }
            case DROPS -> requireNonNull(session).close(DisconnectReason.PEER_CLOSED);
            case STALLS, RESUMES -> requireNonNull(session).setAway(line.verb() == Verb.STALLS);
            default -> send(line.payload(), settings.get(LimitSettings.PAYLOAD));
        }
    }

    private void connect(Router router, int mid) {
        if (request.options().getBytes(UTF_8).length > JoinRequest.MOST_OPTION_BYTES) {
            throw new CheckFailure("Options may have " + JoinRequest.MOST_OPTION_BYTES + " bytes.");
        }
        router.connectClient(player.name(), OptionalInt.empty(), mid, new Link());
    }

    private void send(Message message, long limit) {
        if (message.holdsEnvelopeTag() || message.length() > limit) {
            throw new CheckFailure(
                    "No client can send this: it holds an envelope tag, or is larger than limit.payload.");
        }
        requireNonNull(session).send(message.bytes(), 0, message.length());
    }

    /** The check is over, and wants to hear nothing more. */
    void mute() {
        muted = true;
    }

    private final class Link implements ClientLink {
        private @Nullable ClientSession own;

        @Override
        public String address() {
            return "127.0.0.1";
        }

        @Override
        public String transport() {
            return "tcp";
        }

        @Override
        public Optional<String> wantedRoom() {
            return Optional.of(room);
        }

        @Override
        public Optional<String> secret() {
            return Optional.of(secretOf(player.name()));
        }

        @Override
        public JoinRequest request() {
            return request;
        }

        @Override
        public void accepted(ClientSession granted) {
            own = granted;
            session = granted;
            room = granted.seating().room();
            player.setConnected(true);
        }

        @Override
        public void refused(Refusal refusal) {
            player.refuse(refusal.reason());
        }

        @Override
        public void deliver(byte[] bytes, int offset, int length) {
            try {
                if (!muted && isCurrent()) {
                    player.receive(new Payload(Message.of(bytes, offset, length)));
                }
            } catch (CheckFailure tooMuch) {
                // The conversation has noted it. A link must not throw into the router.
                muted = true;
            }
        }

        private boolean isCurrent() {
            return own != null && own.equals(session);
        }

        @Override
        public void moduleFailed(String reason) {
            player.refuse(reason);
        }

        @Override
        public void setPaused(boolean paused) {}

        @Override
        public void closed(DisconnectReason reason) {
            if (isCurrent()) {
                session = null;
                player.setConnected(false);
            }
        }
    }
}
