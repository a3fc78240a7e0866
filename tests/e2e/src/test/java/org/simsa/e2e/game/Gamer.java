package org.simsa.e2e.game;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.stream.Stream;
import org.awaitility.core.ConditionFactory;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.WirePeer;

/** A player on TCP, whose secret follows from its name. JSON is written with single quotes here. */
public record Gamer(WirePeer peer, String conack) implements AutoCloseable {
    public static String secretOf(String name) {
        return "theSecretOfPlayer" + name;
    }

    /** Its {@link #conack} is whatever has answered. */
    public static Gamer connect(ServerProcess server, String module, String name, String tags) {
        int mid = eventually()
                .ignoreExceptions()
                .until(() -> WirePeer.midOf(server.port(ServerProcess.CLIENT_PORT), module), found -> found > 0);
        WirePeer peer = server.openClientPort();
        return new Gamer(
                peer,
                peer.send("<CONNECT><NAME>%s</NAME><MID>%d</MID><PLAYER>%s</PLAYER>%s</CONNECT>"
                                .formatted(name, mid, secretOf(name), tags))
                        .read());
    }

    public static Gamer join(ServerProcess server, String module, String name, String room) {
        Gamer gamer = connect(server, module, name, "<ROOM>" + room + "</ROOM>");
        assertThat(gamer.conack).startsWith("<CONACK>");
        return gamer;
    }

    public static ConditionFactory eventually() {
        return await().atMost(Duration.ofSeconds(60))
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(50))
                .pollInSameThread();
    }

    public String seat() {
        return WirePeer.field(conack, "SEAT");
    }

    public void send(String type, String data) {
        peer.sendMessage(
                ("{'type':'" + type + "','id':7" + (data.isEmpty() ? "" : ",'data':" + data) + "}").replace('\'', '"'));
    }

    /** The data of the next reply or the message of the next error, without its quotes. */
    public String answer() {
        return Stream.generate(peer::readMessage)
                .map(payload -> payload.replace('"', '\''))
                .filter(payload -> payload.matches("\\{'type':'(reply|error)','id':7.*"))
                .findFirst()
                .orElseThrow()
                .replaceAll("^\\{'type':'\\w+','id':7(,'(data|message)':'?)?|'?}$", "");
    }

    public String ask(String type, String data) {
        send(type, data);
        return answer();
    }

    public String ask(String type) {
        return ask(type, "");
    }

    /** For the contract's Cards. */
    public void awaitEvents(String events) {
        eventually().untilAsserted(() -> assertThat(ask("events")).isEqualTo(events));
    }

    /** Ends the connection without leaving. */
    @Override
    public void close() {
        peer.close();
    }
}
