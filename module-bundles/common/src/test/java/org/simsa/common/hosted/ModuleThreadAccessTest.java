package org.simsa.common.hosted;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.simsa.api.Client;
import org.simsa.api.Message;
import org.simsa.api.ModuleContext;
import org.simsa.api.ModuleInfo;
import org.simsa.api.SimsaModule;
import org.simsa.api.StoreException;
import org.simsa.spi.AdminException;
import org.simsa.testkit.TestModule;
import org.simsa.testkit.TestServer;

class ModuleThreadAccessTest {
    private final ModuleThreadAccess<String> access = new ModuleThreadAccess<>("Clerk", Duration.ofMinutes(1));

    @ModuleInfo(name = "Clerk")
    public final class Clerk implements SimsaModule {
        private final String version;
        private Runnable leave = () -> {};

        Clerk(String version) {
            this.version = version;
        }

        @Override
        public void onStart(ModuleContext context) {
            leave = access.serve(context, version);
        }

        @Override
        public void onMessage(Client from, Message message) {}

        @Override
        public void onStop() {
            leave.run();
        }
    }

    @Test
    void theRunningVersionAnswersAndAFailureIsExplained() throws InterruptedException {
        try (TestServer server = new TestServer()) {
            TestModule clerk = server.deploy(() -> new Clerk("old"));
            assertThat(access.<Thread>ask(version -> Thread.currentThread())).isNotSameAs(Thread.currentThread());
            clerk.swap(() -> new Clerk("new"));
            assertThat(access.<String>ask(version -> version)).isEqualTo("new");
            assertThatThrownBy(() -> access.askAndAwait(
                            version -> CompletableFuture.failedStage(new StoreException("It is down."))))
                    .isInstanceOf(AdminException.class)
                    .hasMessage("It is down.");
            clerk.stop();
            assertThatThrownBy(() -> access.ask(version -> version)).hasMessage("Clerk is not running on this server.");
        }
    }
}
