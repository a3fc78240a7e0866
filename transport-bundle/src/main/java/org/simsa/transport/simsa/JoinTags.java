package org.simsa.transport.simsa;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Optional;
import org.simsa.spi.routing.JoinRequest;
import org.simsa.spi.routing.Players;
import org.simsa.transport.wire.ControlFrame;
import org.simsa.transport.wire.MalformedFrame;

/** Checks the tags of a client's {@code CONNECT} that are about players, options and watching. */
final class JoinTags {
    private JoinTags() {}

    /** Its errors repeat neither the secret nor the options. */
    static JoinRequest requestIn(ControlFrame connect) throws MalformedFrame {
        Optional<String> secret = Optional.ofNullable(connect.children().get("PLAYER"));
        Optional<String> problem = secret.flatMap(Players::problemWithSecret);
        if (problem.isPresent()) {
            throw new MalformedFrame("the secret in PLAYER " + problem.get());
        }
        String options = connect.optional("OPTIONS").orElse("");
        int bytes = options.getBytes(UTF_8).length;
        if (bytes > JoinRequest.MOST_OPTION_BYTES) {
            throw new MalformedFrame("OPTIONS may have " + JoinRequest.MOST_OPTION_BYTES + " bytes, not " + bytes);
        }
        boolean watches = connect.flag("WATCH");
        if (watches && connect.optional("ROOM").isEmpty()) {
            throw new MalformedFrame("WATCH needs the name of a ROOM");
        }
        boolean returns = connect.optional("SEAT").isPresent();
        int seat = returns ? connect.id("SEAT") : 0;
        if (returns && (seat < 1 || secret.isEmpty() || watches)) {
            throw new MalformedFrame("SEAT must be the one from a CONACK, and goes with PLAYER and without WATCH");
        }
        return options.isEmpty() && !watches && !returns ? JoinRequest.PLAIN : new JoinRequest(options, watches, seat);
    }
}
