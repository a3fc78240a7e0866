package org.simsa.modules.symple;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.reflect.Proxy;
import java.time.Duration;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.simsa.api.Client;
import org.simsa.api.Message;
import org.simsa.api.ModuleContext;
import org.simsa.api.ModuleInfo;
import org.simsa.api.SimsaModule;
import org.simsa.modules.symple.wire.SympleDialect;
import org.simsa.testkit.TestClient;
import org.simsa.testkit.TestModule;
import org.simsa.testkit.TestServer;

/** What no client library sends, or sends at the wrong moment. The test plays the port. */
class SocketIoTest {
    private final TestServer server = new TestServer();
    private final TestModule symple = server.deploy(OverSocketIo::new);

    /** Symple, with each client on the transport that it is named after. */
    @ModuleInfo(name = "Symple")
    public static final class OverSocketIo implements SimsaModule {
        private final Symple symple = new Symple(new SympleModuleAccess());

        @Override
        public void onStart(ModuleContext context) {
            symple.onStart(context);
        }

        @Override
        public void onJoin(Client client) {
            symple.onJoin((Client) Proxy.newProxyInstance(
                    Client.class.getClassLoader(),
                    new Class<?>[] {Client.class},
                    (proxy, method, arguments) ->
                            method.getName().equals("transport") ? client.name() : method.invoke(client, arguments)));
        }

        @Override
        public void onMessage(Client from, Message message) {
            symple.onMessage(from, message);
        }
    }

    @AfterEach
    void stop() {
        server.close();
    }

    private TestClient open() {
        TestClient client = symple.join(SympleDialect.SIO4.transport());
        assertThat(ask(client, "0{'sid':'s','upgrades':[]}")).startsWith("0{");
        return client;
    }

    private TestClient connect() {
        TestClient client = open();
        assertThat(ask(client, "40{'user':'ann'}")).startsWith("40{'sid'");
        return client;
    }

    private static String ask(TestClient client, String frame) {
        client.send(frame.replace('\'', '"'));
        return String.join("\n", client.received()).replace('"', '\'');
    }

    @ParameterizedTest
    @ValueSource(strings = {"abc", "4", "4abc", "44{}", "42{}", "42[ ]", "42abc['join','red']", "45x['join']"})
    void aPacketThatBreaksTheProtocolEndsTheConnection(String frame) {
        TestClient client = connect();
        assertThat(ask(client, frame)).startsWith("42['error'").contains("400");
        assertThat(client.isConnected()).isFalse();
    }

    @Test
    void soDoesAnEventBeforeTheConnectPacket() {
        TestClient client = open();
        assertThat(ask(client, "42['join','red']")).contains("401");
        assertThat(client.isConnected()).isFalse();
    }

    @Test
    void aBinaryEventIsRefusedAndItsAttachmentsAreNotReadAsPackets() {
        TestClient client = connect();
        assertThat(ask(client, "452-7['message',{'_placeholder':true,'num':0},{'_placeholder':true,'num':1}]"))
                .startsWith("437[")
                .contains("400", "binary");
        assertThat(ask(client, "1")).isEmpty();
        assertThat(ask(client, "x".repeat(SympleDialect.MAX_FRAME + 1))).isEmpty();
        assertThat(ask(client, "428['dance','red']")).startsWith("438[").contains("400");
        assertThat(ask(client, "451-['message',{'_placeholder':true,'num':0}]"))
                .as("its attachment is empty, and does not arrive")
                .contains("binary");
        assertThat(ask(client, "429['join','red']")).startsWith("439[").contains("200");
    }

    @Test
    void aClientThatIsSilentAfterARoundTripIsGreetedAsTheOlderGeneration() {
        TestClient client = open();
        assertThat(ask(client, "6")).isEmpty();
        server.advance(Duration.ofSeconds(2));
        assertThat(client.received()).containsExactly("40");
    }

    @Test
    void aSlowClientThatWasGreetedAsTheOlderGenerationStillConnectsAndIsPinged() {
        TestClient client = open();
        server.advance(Duration.ofSeconds(6));
        assertThat(client.received()).as("it may only be far away").isEmpty();
        server.advance(Duration.ofSeconds(1));
        assertThat(client.received()).containsExactly("40");
        assertThat(ask(client, "40{'user':'ann'}")).startsWith("40{'sid'");
        server.advance(Duration.ofSeconds(25));
        assertThat(client.received()).containsExactly("2");
    }
}
