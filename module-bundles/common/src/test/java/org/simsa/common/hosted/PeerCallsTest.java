package org.simsa.common.hosted;

import static org.assertj.core.api.Assertions.assertThat;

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

class PeerCallsTest {
    private final TestServer server = new TestServer();
    private final TestModule echo = server.deploy(Echo::new);
    private final TestClient ann = server.deploy(Caller::new).join("ann");

    /** Says how many clients it has. */
    @ModuleInfo(name = "Echo")
    public static final class Echo implements SimsaModule {
        private int clients;

        @Override
        public void onJoin(Client client) {
            clients++;
        }

        @Override
        public void onLeave(Client client) {
            clients--;
        }

        @Override
        public void onMessage(Client from, Message message) {
            from.send("clients " + clients);
        }
    }

    /** Each message names a module to call. */
    @ModuleInfo(name = "Caller")
    public static final class Caller implements SimsaModule {
        private PeerCalls<Client, PeerCall> lines;

        @Override
        public void onStart(ModuleContext context) {
            lines = new PeerCalls<>(context);
        }

        @Override
        public void onMessage(Client from, Message message) {
            String module = message.text();
            if (lines.isCallable(module)) {
                lines.find(from, module)
                        .orElseGet(() -> lines.open(from, line(from, module)))
                        .send(message);
            } else {
                from.send("refused");
            }
        }

        private PeerCall line(Client owner, String module) {
            return new PeerCall(module, owner.name() + "-line") {
                @Override
                public void onMessage(Message message) {
                    owner.send(message);
                }

                @Override
                protected void onEnd(boolean wasConnected, String reason) {
                    owner.send("ended " + wasConnected + ", lines "
                            + lines.linesOf(owner).size());
                }
            };
        }

        @Override
        public void onLeave(Client client) {
            lines.hangUp(client);
        }
    }

    @AfterEach
    void stop() {
        server.close();
    }

    private static String call(TestClient client, String module) {
        client.send(module);
        return client.awaitMessage().text();
    }

    @Test
    void oneLineServesEverySpellingAndGoesWithItsOwner() {
        assertThat(call(ann, "Echo")).isEqualTo("clients 1");
        assertThat(call(ann, "ECHO")).isEqualTo("clients 1");
        TestClient direct = echo.join("direct");
        assertThat(call(direct, "count")).isEqualTo("clients 2");
        ann.leave();
        assertThat(call(direct, "count")).isEqualTo("clients 1");
    }

    @Test
    void aLineThatEndsIsForgottenAndCanBeOpenedAgain() {
        assertThat(call(ann, "Echo")).isEqualTo("clients 1");
        assertThat(call(ann, "Nobody")).isEqualTo("ended false, lines 1");
        echo.stop();
        assertThat(ann.awaitMessage().text()).isEqualTo("ended true, lines 0");
        server.deploy(Echo::new);
        assertThat(call(ann, "Echo")).isEqualTo("clients 1");
    }

    @Test
    void aModuleCannotCallItselfOrABadName() {
        assertThat(call(ann, "caller")).isEqualTo("refused");
        assertThat(call(ann, "a<b")).isEqualTo("refused");
    }
}
