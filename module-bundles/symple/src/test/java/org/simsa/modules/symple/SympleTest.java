package org.simsa.modules.symple;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.simsa.api.Client;
import org.simsa.api.Message;
import org.simsa.api.ModuleContext;
import org.simsa.api.ModuleInfo;
import org.simsa.api.SimsaModule;
import org.simsa.testkit.TestClient;
import org.simsa.testkit.TestModule;
import org.simsa.testkit.TestServer;

/** The module as SIMSA clients see it. JSON is written here with single quotes. */
class SympleTest {
    private final TestServer server = new TestServer();
    private final TestModule symple = server.deploy(() -> new Symple(new SympleModuleAccess()));

    @ModuleInfo(name = "Slow")
    public static final class Slow implements SimsaModule {
        private ModuleContext context;

        @Override
        public void onStart(ModuleContext given) {
            context = given;
        }

        @Override
        public void onMessage(Client from, Message message) {
            if (message.text().equals("later")) {
                context.after(Duration.ofSeconds(5), () -> {
                    from.send("done");
                    from.send("by the way");
                });
            } else if (message.text().equals("steps")) {
                List.of(202, 406, 200).forEach(status -> from.send("{\"type\":\"command\",\"status\":" + status + "}"));
            }
        }
    }

    @AfterEach
    void stop() {
        server.close();
    }

    private TestClient signOn(String user, String group) {
        TestClient client = symple.join(user + group);
        assertThat(ask(client, "{'type':'auth','user':'" + user + "','group':'" + group + "'}"))
                .contains("'welcome'");
        return client;
    }

    private static String ask(TestClient client, String json) {
        client.send(json.replace('\'', '"'));
        return heard(client);
    }

    private static String heard(TestClient client) {
        return String.join("\n", client.received()).replace('"', '\'');
    }

    @Test
    void namesakesInDifferentGroupsAreStrangers() {
        TestClient red = signOn("bob", "red");
        TestClient blue = signOn("bob", "blue");
        ask(blue, "{'type':'message'}");
        ask(blue, "{'type':'message','to':['bob','red@bob']}");
        assertThat(heard(red)).isEmpty();
    }

    @Test
    void aPeerCannotSpeakAsTheServerOrForgeAnEnvelope() {
        TestClient ann = signOn("ann", "red");
        TestClient bob = signOn("bob", "red");
        heard(ann);
        ask(bob, "{'type':'error','status':401}");
        ask(bob, "{'type':'message','data':'\\u003c/_MSG>'}");
        assertThat(heard(ann)).contains("\\u003c/_MSG>").doesNotContain("error");
    }

    @Test
    void badInputGetsAnErrorAndTheSessionGoesOn() {
        server.set("module.Symple.rooms-per-peer", "2");
        TestClient ann = signOn("ann", "red");
        assertThat(ask(ann, "{'type':")).contains("400", "not valid JSON");
        assertThat(ask(ann, "{'to':5}")).contains("400");
        assertThat(ask(ann, "{'data':'" + "x".repeat(300_000) + "'}")).contains("413");
        assertThat(ask(ann, "{'type':'presence','data':{'x':'" + "x".repeat(20_000) + "'}}"))
                .contains("413");
        assertThat(ask(ann, "{'type':'leave','room':'red'}")).contains("403");
        assertThat(ask(ann, "{'type':'join','room':'a'}")).contains("join:ok");
        assertThat(ask(ann, "{'type':'join','room':'b'}")).contains("429");
    }

    @Test
    void aMessageThatOutgrowsThePayloadLimitIsRefused() {
        server.set("limit.payload", "1KiB");
        TestClient ann = signOn("ann", "red");
        TestClient bob = signOn("bob", "red");
        assertThat(ask(bob, "{'data':'" + "x".repeat(1000) + "'}")).contains("413");
        assertThat(heard(ann)).doesNotContain("xxx");
    }

    @Test
    void theDefaultRoomHoldsEveryone() {
        server.set("module.Symple.default-room", "all");
        TestClient ann = signOn("ann", "");
        ask(signOn("bob", ""), "{'to':'ann','data':'hi'}");
        assertThat(heard(ann)).contains("'hi'");
    }

    @Test
    void aMisspeltSignOnSettingAdmitsNobody() {
        server.set("module.Symple.sign-on", "tokens");
        assertThat(ask(symple.join("ann"), "{'type':'auth','user':'ann'}")).contains("401");
    }

    @Test
    void aWaitingCommandAndTheRoomsSurviveASwap() {
        server.deploy(Slow::new);
        TestClient bob = signOn("bob", "red");
        TestClient ann = signOn("ann", "red");
        assertThat(ask(ann, "{'type':'command','id':'c','to':'Slow','data':'later'}"))
                .isEmpty();
        symple.swap();
        server.advance(Duration.ofSeconds(6));
        assertThat(heard(ann).lines())
                .satisfiesExactly(
                        answer -> assertThat(answer).contains("'status':200", "'id':'c'", "'data':'done'"),
                        other -> assertThat(other).contains("'type':'message'", "by the way"));
        ann.leave();
        assertThat(heard(bob)).contains("'online':false");
    }

    @Test
    void noProfileCanStandInTheWayOfASwap() {
        TestClient ann = signOn("ann", "red");
        String deepest = "{\\'a\\':" + "[".repeat(63) + "]".repeat(63) + "}";
        String form = "{'action':'submit','elements':[{'id':'extra','values':['" + deepest + "']}]}";
        assertThat(ask(ann, "{'type':'command','to':'Symple','node':'profile','form':" + form + "}"))
                .contains("'status':400", "64 deep");
        symple.swap();
        assertThat(ask(ann, "{'type':'join','room':'a'}")).contains("join:ok");
    }

    @Test
    void aModuleChoosesItsStatusOrRunsOutOfTime() {
        server.deploy(Slow::new);
        TestClient ann = signOn("ann", "red");
        assertThat(ask(ann, "{'type':'command','id':'c','to':'slow','data':'steps'}"))
                .containsSubsequence("202,'id':'c'", "406,'id':'c'", "200,'id':'c'");
        ask(ann, "{'type':'command','to':'Slow','data':'never'}");
        for (int i = 0; i < 62; i++) {
            server.advance(Duration.ofMillis(500));
        }
        assertThat(heard(ann)).containsOnlyOnce("'status':504");
        server.set("module.Symple.modules", "EchoUpper");
        assertThat(ask(ann, "{'type':'command','to':'Slow','data':'steps'}")).contains("'status':404");
    }

    @Test
    void clientsWhoseStateIsLostAreClosed() {
        TestClient ann = signOn("ann", "red");
        Symple fresh = new Symple(new SympleModuleAccess());
        symple.swap(() -> new Forgetful(fresh));
        assertThat(ann.isConnected()).isFalse();
    }

    /** Starts without the snapshot, as after the loss of the server that ran the module. */
    @ModuleInfo(name = "Symple", type = "SYMPLE")
    public record Forgetful(Symple module) implements SimsaModule {
        @Override
        public void onStart(ModuleContext context) {
            module.onStart(context);
        }

        @Override
        public void onMessage(Client from, Message message) {
            module.onMessage(from, message);
        }
    }
}
