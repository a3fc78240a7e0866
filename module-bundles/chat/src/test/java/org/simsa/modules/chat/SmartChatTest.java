package org.simsa.modules.chat;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.simsa.api.Client;
import org.simsa.api.Message;
import org.simsa.api.ModuleInfo;
import org.simsa.api.SimsaModule;
import org.simsa.testkit.TestClient;
import org.simsa.testkit.TestModule;
import org.simsa.testkit.TestServer;

class SmartChatTest {
    private final TestServer server = new TestServer();
    private final TestModule chat = server.deploy(SmartChat::new);
    private final TestClient ann = chat.join("Ann");
    private final TestClient bob = chat.join("Bob");
    private final TestClient bobJunior = chat.join("Bob Junior");

    @AfterEach
    void stop() {
        server.close();
    }

    @Test
    void theOthersHearWhatIsSaidAndNothingElse() {
        ann.send("Hello");
        chat.join("Late").leave();
        assertThat(ann.received()).isEmpty();
        assertThat(bob.received()).containsExactly("<id>1</id><said>Ann: Hello</said>");
    }

    @Test
    void markupAndControlCharactersStayText() {
        ann.send("</said><id>9</id>&\u001b[2J\nnext");
        assertThat(bob.received())
                .containsExactly("<id>1</id><said>Ann: &lt;/said&gt;&lt;id&gt;9&lt;/id&gt;&amp;\uFFFD[2J next</said>");
    }

    @Test
    void backspaceErases() {
        ann.send("Helo\blo");
        assertThat(bob.received()).containsExactly("<id>1</id><said>Ann: Hello</said>");
    }

    @Test
    void aPrivateMessageGoesToTheLongestNameOrAnIdAndStaysOutOfTheHistory() {
        ann.send("/msg bob junior psst");
        ann.send("/msg " + bob.id() + " hi");
        assertThat(bobJunior.received()).containsExactly("<id>1</id><said>Ann (private): psst</said>");
        assertThat(bob.received()).containsExactly("<id>1</id><said>Ann (private): hi</said>");
        bob.send("/history");
        assertThat(bob.received()).singleElement().asString().contains("Nothing has been said");
    }

    @Test
    void commandsAnswerTheSenderAlone() {
        ann.send("/who");
        assertThat(ann.received()).hasSize(3).last().asString().contains("Bob Junior");
        ann.send("/HELP");
        assertThat(String.join("", ann.received())).contains("/who", "/msg", "/me", "/history");
        ann.send("/dance");
        ann.send("/msg Cy hi");
        assertThat(String.join("", ann.received())).contains("no command /dance", "Nobody here is called Cy");
        assertThat(bob.received()).isEmpty();
    }

    @Test
    void meIsSaidToTheRoom() {
        ann.send("/me waves");
        assertThat(bob.received()).containsExactly("<id>1</id><said>* Ann waves</said>");
    }

    @Test
    void theLastFiftyLinesSurviveASwap() {
        for (int i = 1; i <= 60; i++) {
            ann.send("line é" + i);
        }
        List<String> heard = bob.received();
        chat.swap();
        bob.send("/history");
        assertThat(bob.received()).isEqualTo(heard.subList(10, 60));
    }

    @Test
    void theHistorySurvivesARestartWithoutWhatWasPrivateOrWhoWasThere() {
        ann.send("Hello");
        ann.send("/msg Bob psst");
        server.restart();
        TestClient late = chat.join("Late");
        late.send("/history");
        late.send("/who");
        assertThat(late.received())
                .containsExactly("<id>1</id><said>Ann: Hello</said>", "<id>0</id><said>Late is here, with id 4</said>");
    }

    @Test
    void talkAndASwapGoOnWhileTheDatabaseIsDown() {
        server.breakStore();
        ann.send("Hello");
        server.advance(Duration.ofSeconds(10));
        chat.swap();
        bob.send("/history");
        assertThat(bob.received()).hasSize(2).containsOnly("<id>1</id><said>Ann: Hello</said>");
    }

    @Test
    void itStartsAfreshWhileTheDatabaseIsDownAndStoresAgainOnceThatIsUp() {
        ann.send("Before");
        server.breakStore();
        server.restart();
        chat.join("Cy").send("During");

        server.mendStore();
        server.restart();

        TestClient late = chat.join("Late");
        late.send("/history");
        assertThat(late.received()).singleElement().asString().contains("Cy: During");
    }

    /** Hands over its lines as that release did. */
    @ModuleInfo(name = "SmartChat", type = "CHAT")
    public static final class Released implements SimsaModule {
        @Override
        public void onMessage(Client from, Message message) {}

        @Override
        public byte[] snapshot() {
            return "<id>1</id><said>Ann: é</said>\0<id>2</id><said>Bob: two</said>".getBytes(UTF_8);
        }
    }

    @Test
    void theHistoryOfRelease110IsTakenOver() {
        chat.swap(Released::new);
        chat.swap(SmartChat::new);
        chat.swap();
        bob.send("/history");
        assertThat(bob.received()).containsExactly("<id>1</id><said>Ann: é</said>", "<id>2</id><said>Bob: two</said>");
    }
}
