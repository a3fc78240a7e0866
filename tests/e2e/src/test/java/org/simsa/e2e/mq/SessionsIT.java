package org.simsa.e2e.mq;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.EOFException;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.simsa.harness.MqPeer;
import org.simsa.harness.MqPeer.Reply;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.WirePeer;

/** Packets, logging in, inboxes, presence and modules. */
class SessionsIT extends MqFixture {
    @Override
    ServerProcess.Builder builder() {
        return super.builder().set("module.MQServer.inbox-depth", "4").set("accounts.wrong-passwords", "6");
    }

    @Override
    String users() {
        return "ann,Bob,cy,dee,eve,fay,guessed,leaver,two words";
    }

    @Test
    void aBadPacketGetsAnErrorWithItsMidAndTheConnectionGoesOn() throws IOException {
        MqPeer peer = connect();
        assertThat(peer.read().toString())
                .matches("SRVCAP \\p{XDigit}{32} STD SALT=\\S+ ROUNDS=4096 MAXPAYLOAD=1048064");
        Map<String, String> errors = Map.of(
                "1|CLNTCAP|1|3|0|5|STD", "1 ERROR ECRC",
                "2|CLNTCAP|1|4|0|5|STD", "2 ERROR ELENGTH",
                "3|CLNTCAP|2|0|0|0|", "3 ERROR EVERSION",
                "4|HELLO|1|0|0|0|", "4 ERROR ETYPE",
                "5|SRVCAP|1|0|0|0|", "5 ERROR ETYPE",
                "6|AUTH|1|0|0|0|", "6 ERROR EORDER",
                "7|NOTIFY|1|0|0|0|", "7 ERROR EORDER",
                "8|NOTIFY", "8 ERROR EPACKET",
                "hello", "0 ERROR EPACKET");
        for (Map.Entry<String, String> error : errors.entrySet()) {
            peer.sendRaw(error.getKey() + "\0");
            Reply reply = peer.read();
            assertThat(reply.mid() + " " + reply).startsWith(error.getValue());
        }
        assertThat(peer.ask("CLNTCAP", "")).isEqualTo("ACK");
        assertThat(peer.ask("CREATEQUEUE", "early")).isEqualTo("ERROR EORDER Send AUTH now.");
    }

    @Test
    void aLoginCannotBeReplayedOrGuessed() throws IOException {
        MqPeer first = connect();
        String recorded = "guessed " + MqPeer.proof(first.read(), "guessed", MqPeer.PASSWORD);
        first.ask("CLNTCAP", "STD");
        assertThat(first.ask("AUTH", recorded)).isEqualTo("ACK 1");

        MqPeer second = connect();
        second.read();
        second.ask("CLNTCAP", "STD");
        for (int i = 0; i < 5; i++) {
            assertThat(second.ask("AUTH", recorded)).isEqualTo("ACK 0");
        }
        assertThat(second.read().toString()).startsWith("ERROR ECLOSED");
        assertThatThrownBy(second::read).isInstanceOf(EOFException.class);

        MqPeer third = connect();
        String right = "guessed " + MqPeer.proof(third.read(), "guessed", MqPeer.PASSWORD);
        third.ask("CLNTCAP", "STD");
        assertThat(third.ask("AUTH", "stranger x")).isEqualTo("ACK 0");
        assertThat(third.ask("AUTH", "guessed " + MqPeer.PASSWORD)).isEqualTo("ACK 0");
        assertThat(third.ask("AUTH", right)).startsWith("ACK -1|Too many");
    }

    @Test
    void storedMessagesComeInOrderAfterAppidAndGoOnTheirAck() throws IOException {
        MqPeer ann = login("ann");
        for (String message : List.of("1 one", "2 two", "9 other", "1 three")) {
            assertThat(tell(ann, "bob " + message.charAt(0), message.substring(2)))
                    .isEqualTo("ACK STORED 1");
        }
        assertThat(tell(ann, "bob 1", "too many")).startsWith("ERROR EFULL");
        assertThat(tell(ann, "nobody 1", "x")).isEqualTo("ERROR ENOUSER nobody");

        MqPeer bob = login("bob");
        bob.send("APPID", 0, "1 2");
        assertThat(take(bob)).isEqualTo("one");
        Reply unacknowledged = bob.read();
        assertThat(unacknowledged.toString()).startsWith("MSGFROMCLNT ann 2 ");
        expectQuiet(bob);
        bob.close();

        bob = login("BOB");
        bob.send("APPID", 0, "2 1");
        assertThat(bob.read()).isEqualTo(unacknowledged);
        bob.acknowledge(unacknowledged);
        assertThat(take(bob)).isEqualTo("three");
        assertThat(bob.read().toString()).isEqualTo("PRESENCE");
        bob.send("APPID", 0, "9");
        assertThat(take(bob)).isEqualTo("other");

        long mid = ann.send("SENDTOCLNT", 3, "Bob 1 " + MqPeer.encode("live"));
        assertThat(ann.read()).isEqualTo(new Reply(mid, "ACK", 0, "STORED 1"));
        expectQuiet(ann);
        assertThat(take(bob)).isEqualTo("live");
        assertThat(ann.read()).isEqualTo(new Reply(mid, "ACK", 0, "PROCESSED"));
    }

    @Test
    void notifyListsLastAndBringPresence() throws IOException {
        MqPeer cy = login("cy");
        assertThat(cy.ask("NOTIFY", "+dee +x +y")).isEqualTo("ERROR ENOUSER x y");
        assertThat(cy.ask("NOTIFY", "+DEE +eve +two%20words +#soon -eve -x")).isEqualTo("ACK");
        String many = IntStream.range(0, 254).mapToObj(i -> "+#q" + i).collect(Collectors.joining(" "));
        assertThat(cy.ask("NOTIFY", many)).isEqualTo("ERROR NOTLISTFULL");
        cy.close();

        MqPeer dee = login("dee");
        dee.ask("APPID", 1, "5 3");
        cy = login("cy");
        assertThat(cy.ask("NOTIFY", "")).isEqualTo("ACK #soon dee two%20words");
        cy.send("APPID", 0, "1");
        assertThat(cy.read().toString()).isEqualTo("PRESENCE +dee 3 5");
        dee.send("APPID", 0, "7 -3");
        dee.flush();
        assertThat(cy.read().toString()).isEqualTo("PRESENCE +dee 5 7");
        dee.close();
        assertThat(cy.read().toString()).isEqualTo("PRESENCE -dee");
        owner("two%20words", "soon");
        assertThat(cy.read().toString()).isEqualTo("PRESENCE +#soon");
    }

    @Test
    void modulesAnswerEachConnectionAcrossASwap() throws IOException {
        List<MqPeer> both = List.of(login("eve"), login("eve"));
        for (String word : List.of("before", "after")) {
            for (MqPeer eve : both) {
                assertThat(tell(eve, "echoupper 4", word)).isEqualTo("ACK PASSED");
                Reply answer = eve.read();
                assertThat(answer.toString()).startsWith("MSGFROMCLNT echoupper 4 ");
                assertThat(answer.payload()).isEqualTo(word.toUpperCase(Locale.ROOT));
            }
            server.admin("reload", "MQServer").outOrFail();
        }
        assertThat(tell(both.get(0), "EchoUpper 4", "</_MSG>")).startsWith("ERROR EPAYLOAD");
        assertThat(tell(both.get(0), "MQServer 4", "x")).startsWith("ERROR ENOUSER");
    }

    @Test
    void aSimsaClientUsesTheQueues() throws IOException {
        MqPeer owner = owner("ann", "mixed TYPE=WORK");
        // With the key 1, which the server will choose, this is encoded as an envelope tag.
        String treacherous = "=0`NTH?";
        send(owner, "mixed", treacherous);
        try (WirePeer client = server.client("browser", "MQServer")) {
            String proof = MqPeer.proof(Reply.parse(client.readMessage()), "fay", MqPeer.PASSWORD);
            client.sendMessage(MqPeer.packet(1, "CLNTCAP", 0, "STD"))
                    .sendMessage(MqPeer.packet(2, "AUTH", 0, "fay " + proof))
                    .sendMessage(MqPeer.packet(3, "JOINQUEUE", 0, "mixed"))
                    .sendMessage(MqPeer.packet(4, "SENDTOQUEUE", 1, "mixed \1gh"));
            assertThat(Stream.generate(() -> Reply.parse(client.readMessage()).type())
                            .limit(4))
                    .containsExactly("ACK", "ACK", "QUEUEINFO", "ACK");
            client.sendMessage(MqPeer.packet(5, "GETFROMQUEUE", 0, "mixed 2"));
            assertThat(Reply.parse(client.readMessage()).payload()).isEqualTo(treacherous);
            assertThat(Reply.parse(client.readMessage()).payload()).isEqualTo("hi");
        }
    }

    @Test
    void aRemovedAccountLeavesNothingToItsSuccessor() throws IOException {
        MqPeer leaver = owner("leaver", "legacy JOIN=leaver");
        tell(leaver, "leaver 1", "private");
        leaver.ask("NOTIFY", "+ann");
        server.admin("account", "remove", "mq", "leaver").outOrFail();
        assertThat(leaver.read().toString()).startsWith("ERROR ECLOSED");
        MqPeer.addAccount(server, "leaver");
        MqPeer successor = login("leaver");
        assertThat(successor.ask("NOTIFY", "")).isEqualTo("ACK");
        assertThat(successor.ask("JOINQUEUE", "legacy")).startsWith("ERROR EDENIED");
        successor.send("APPID", 0, "1");
        assertThat(successor.read().toString()).isEqualTo("PRESENCE");
    }

    @Test
    void randomRequestsNeverMakeTheModuleThrow() throws IOException {
        List<String> types =
                List.of(("ACK ERROR AUTH CLNTCAP APPID NOTIFY FINDQUEUE JOINQUEUE JOINQUEUE PARTQUEUE CREATEQUEUE"
                                + " ALTERQUEUE SENDTOQUEUE SENDTOQUEUE GETFROMQUEUE SENDTOCLNT")
                        .split(" "));
        List<String> words =
                List.of(("f1 f2 fay 1 -1 +#f1 + DEAF NOWAIT DELETE TYPE=WORK DEPTH=2 JOIN= OWNER= OWNER=fay SEND=, = % "
                                + "\1 \u00ff' 99999999999999999999")
                        .split(" "));
        Random random = new Random(8);
        MqPeer fay = login("fay");
        for (int i = 0; i < 4000; i++) {
            String data = (random.nextInt(3) > 0 ? words.get(random.nextInt(3)) + " " : "")
                    + random.ints(random.nextInt(3), 0, words.size())
                            .mapToObj(words::get)
                            .collect(Collectors.joining(" "));
            fay.send(types.get(random.nextInt(types.size())), random.nextInt(4), data);
        }
        fay.send("FINDQUEUE", 0, "the-end");
        for (Reply reply = fay.read(); !reply.data().equals("ENOQUEUE the-end"); reply = fay.read()) {
            assertThat(reply.data()).doesNotStartWith("EINTERNAL").doesNotStartWith("ESTORE");
        }
    }
}
