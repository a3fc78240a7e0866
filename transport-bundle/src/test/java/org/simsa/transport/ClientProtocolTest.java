package org.simsa.transport;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CountDownLatch;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.simsa.api.Client;
import org.simsa.harness.WirePeer;

class ClientProtocolTest extends ServerTest {
    private int echo;

    @BeforeEach
    void hostEcho() {
        echo = server.host("Echo", Client::send);
    }

    @Test
    void lookupsAreAnsweredInOrderAndThenQuit() {
        server.client("Mark", echo);
        server.client("Kyle", echo);
        server.open("module").register("Dice", "Game", "");
        for (String port : List.of("client", "module")) {
            assertThat(server.ask(port, "<WHOIS>9, 2,1,2</WHOIS>"))
                    .containsExactly(
                            "<WHO><NAME>Mark</NAME><ID>1</ID></WHO>",
                            "<WHO><NAME>Kyle</NAME><ID>2</ID></WHO>",
                            "<ERROR><ID>9</ID></ERROR>",
                            QUIT);
            assertThat(server.ask(port, "<whereis>GAME,none</whereis>"))
                    .containsExactly(
                            "<where><name>Dice</name><mid>2</mid><mtype>Game</mtype></where>",
                            "<command>QUIT</command>");
        }
        assertThat(server.ask("client", "<WHOIS>0</WHOIS>")).hasSize(3);
        assertThat(server.ask("client", "<WHEREIS>all</WHEREIS>")).hasSize(3);
        assertThat(server.ask("client", "<WHEREIS>none</WHEREIS>")).containsExactly(QUIT);
    }

    @Test
    void aLongListingKeepsItsPlaceAmongLaterCommands() {
        IntStream.range(0, 300).forEach(i -> server.client("c" + i, echo));
        WirePeer asker = server.client("asker", echo)
                .send("<WHOIS>0</WHOIS><WHOIS>999</WHOIS>")
                .sendMessage("last");
        for (int id = 1; id <= 301; id++) {
            assertThat(asker.read()).endsWith("<ID>" + id + "</ID></WHO>");
        }
        assertThat(asker.read()).isEqualTo("<ERROR><ID>999</ID></ERROR>");
        assertThat(asker.readMessage()).isEqualTo("last");
    }

    @Test
    void aRefusalHoldsEachOffendingField() {
        server.client("Mike", echo);
        assertThat(server.ask("client", "<CONNECT><MID>14</MID><NAME>MIKE</NAME></CONNECT>"))
                .containsExactly("<ERROR><NAME>MIKE</NAME><MID>14</MID></ERROR>", QUIT);
        assertThat(server.ask("client", "<CONNECT><NAME>Ann</NAME><MID>14</MID></CONNECT>"))
                .containsExactly("<ERROR><MID>14</MID></ERROR>", QUIT);
        assertThat(server.ask("client", "<CONNECT><NAME>a<b>\u0007</NAME><MID>1</MID></CONNECT>")
                        .get(0))
                .startsWith("<ERROR><NAME>a&lt;b&gt;\\u0007</NAME><REASON>the name must not");
        assertThat(server.ask("client", "<CONNECT><NAME>" + "n".repeat(65) + "</NAME><MID>1</MID></CONNECT>")
                        .get(0))
                .contains("1 to 64 characters");
    }

    @Test
    void aKeySharesANameUntilItsLastConnectionEnds() {
        WirePeer first = server.client("Ann", echo);
        WirePeer second = server.open("client")
                .send("<CONNECT><NAME>ann</NAME><MID>1</MID><KEY>" + first.key() + "</KEY></CONNECT>");
        assertThat(second.read()).isEqualTo("<CONACK><ID>2</ID><KEY>" + first.key() + "</KEY></CONACK>");
        first.send(QUIT).expectQuit();
        assertThat(server.ask("client", "<CONNECT><NAME>Ann</NAME><MID>1</MID></CONNECT>"))
                .containsExactly("<ERROR><NAME>Ann</NAME></ERROR>", QUIT);
        second.send(QUIT).expectQuit();
        assertThat(server.client("Ann", echo).id()).isEqualTo(3);
    }

    @Test
    void disconnectNeedsTheKey() {
        WirePeer target = server.client("target", echo);
        WirePeer other = server.client("other", echo);
        WirePeer last = server.client("last", echo);
        assertThat(server.ask("client", disconnect(1, other.key()))).containsExactly("<ERROR><ID>1</ID></ERROR>", QUIT);
        assertThat(other.send(disconnect(77, 1)).read()).isEqualTo("<ERROR><ID>77</ID></ERROR>");
        assertThat(other.send(disconnect(1, target.key())).read()).isEqualTo("<DISACK><ID>1</ID></DISACK>");
        target.expectQuit();
        assertThat(other.send(disconnect(2, other.key())).readToEnd())
                .containsExactly("<DISACK><ID>2</ID></DISACK>", QUIT);
        assertThat(server.ask("client", disconnect(3, last.key())))
                .containsExactly("<DISACK><ID>3</ID></DISACK>", QUIT);
        last.expectQuit();
    }

    private static String disconnect(int id, int key) {
        return "<DISCONNECT><ID>" + id + "</ID><KEY>" + key + "</KEY></DISCONNECT>";
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "<_PKT><TO>0</TO><_MSG>x</_MSG></_PKT>",
                "hello\r\n",
                "<WHOIS>x</WHOIS>",
                "<WHOIS></WHOIS>",
                "<COMMAND>JUMP</COMMAND>",
                "<_MSG><_PKT></_MSG>",
                "<CONNECT><NAME>x</NAME></CONNECT>",
                "<_KICK><ID>1</ID></_KICK>"
            })
    void aMistakeEndsAStrangerButNotAClient(String mistake) {
        assertThat(server.ask("client", mistake))
                .hasSize(2)
                .endsWith(QUIT)
                .first()
                .asString()
                .startsWith("<ERROR><REASON>");
        WirePeer client = server.client("Ann", echo).send(mistake).sendMessage("still here");
        assertThat(client.read()).startsWith("<ERROR><REASON>");
        assertThat(client.readMessage()).isEqualTo("still here");
    }

    @Test
    void aMessageBeforeConnectIsRefused() {
        assertThat(server.ask("client", "<_MSG>x</_MSG>"))
                .containsExactly("<ERROR><REASON>send CONNECT before _MSG</REASON></ERROR>", QUIT);
    }

    @Test
    void anyBytesUpToTheLimitPassUnchanged() {
        byte[] payload = new byte[1024 * 1024];
        new Random(1).nextBytes(payload);
        WirePeer client =
                server.client("Ann", echo).send("<_MSG>").send(payload).send("</_MSG>");
        byte[] frame = client.readBytes();
        assertThat(Arrays.copyOfRange(frame, 6, frame.length - 7)).isEqualTo(payload);
        assertThat(client.send("<_MSG>x").send(payload).send("</_MSG>").read()).contains("limit.payload");
    }

    @Test
    void aPeerThatHalfClosesGetsItsAnswersAndFreesItsNameAtOnce() throws IOException {
        CountDownLatch mayAnswer = new CountDownLatch(1);
        int slow = server.host("Slow", (from, message) -> {
            await().until(() -> mayAnswer.getCount() == 0);
            from.send(message);
        });
        WirePeer piped =
                server.open("client").send("<CONNECT><NAME>nc</NAME><MID>" + slow + "</MID></CONNECT><_MSG>one</_MSG>");
        piped.read();
        piped.socket().shutdownOutput();
        await().until(() -> server.broker.administration().clients().isEmpty());
        server.client("nc", echo);
        mayAnswer.countDown();
        assertThat(piped.readToEnd()).containsExactly("<_MSG>one</_MSG>", QUIT);
    }

    @Test
    void theSenderIsToldOfAnExceptionAndTheModuleGoesOn() {
        WirePeer client = server.client(
                "Ann", server.host("Parser", (from, message) -> from.send("" + Integer.parseInt(message.text()))));
        assertThat(client.sendMessage("secret").read())
                .contains("Parser failed on this message: NumberFormatException at ClientProtocolTest.java:")
                .doesNotContain("secret");
        assertThat(client.sendMessage("7").readMessage()).isEqualTo("7");
    }

    @Test
    void aNameMustShow() {
        server.alien("Shown", "");
        for (String name : List.of("\u200b", "\u00a0\u2060", "\u3164", "\ufe0f")) {
            assertThat(server.ask("client", "<CONNECT><NAME>" + name + "</NAME><MID>1</MID></CONNECT>")
                            .get(0))
                    .contains("can be seen");
        }
    }
}
