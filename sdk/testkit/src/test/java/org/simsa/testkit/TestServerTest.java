package org.simsa.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.simsa.api.Client;
import org.simsa.api.Message;
import org.simsa.api.ModuleConnection;
import org.simsa.api.ModuleContext;
import org.simsa.api.ModuleInfo;
import org.simsa.api.SimsaModule;

class TestServerTest {
    private final TestServer server = new TestServer();

    @AfterEach
    void stop() {
        server.close();
    }

    /** Counts ticks and messages, and does what it is told. */
    @ModuleInfo(name = "Counter")
    static class Counter implements SimsaModule {
        ModuleContext context;
        int count;

        @Override
        public void onStart(ModuleContext started) {
            context = started;
            context.every(Duration.ofMinutes(1), () -> context.broadcast("tick " + ++count));
        }

        @Override
        public void onMessage(Client from, Message message) {
            switch (message.text()) {
                case "throw" -> throw new IllegalStateException("as asked");
                case "kick" -> from.disconnect();
                case "setting" -> from.send(context.setting("colour").orElse("none"));
                case "later" ->
                    CompletableFuture.delayedExecutor(50, TimeUnit.MILLISECONDS).execute(() -> from.send("now"));
                case "hang" -> LockSupport.parkNanos(Duration.ofSeconds(60).toNanos());
                default -> from.send("count " + ++count);
            }
        }

        @Override
        public void onLeave(Client client) {
            context.broadcast(client.name() + " left");
        }

        @Override
        public void onStop() {
            context.broadcast("stopping");
        }

        @Override
        public byte[] snapshot() {
            return new byte[] {(byte) count};
        }

        @Override
        public void restore(byte[] snapshot) {
            count = snapshot[0];
        }
    }

    @ModuleInfo(name = "Counter")
    static class Unwilling extends Counter {
        @Override
        public void restore(byte[] snapshot) {
            throw new IllegalArgumentException("not my format");
        }
    }

    @ModuleInfo(name = "Relay")
    static class Relay implements SimsaModule {
        ModuleConnection counter;

        @Override
        public void onStart(ModuleContext context) {
            counter = context.connect("Counter", "relay", answer -> context.broadcast("relayed " + answer));
        }

        @Override
        public void onMessage(Client from, Message message) {
            counter.send(message);
        }
    }

    @Test
    void everyAnswerIsThereWhenSendReturns() {
        TestClient ann = server.deploy(Counter::new).join("Ann");
        for (int i = 1; i <= 2000; i++) {
            ann.send("next");
            assertThat(ann.received()).containsExactly("count " + i);
        }
    }

    @Test
    void timersRunOnlyAsTheClockIsAdvanced() {
        TestClient ann = server.deploy(Counter::new).join("Ann");
        server.advance(Duration.ofSeconds(59));
        assertThat(ann.received()).isEmpty();
        server.advance(Duration.ofSeconds(121));
        assertThat(ann.received()).containsExactly("tick 1", "tick 2", "tick 3");
    }

    @Test
    void aSwapKeepsClientsAndStateAndEndsTheOldTimers() {
        TestModule counter = server.deploy(Counter::new);
        TestClient ann = counter.join("Ann");
        ann.send("next");
        counter.swap();
        server.advance(Duration.ofMinutes(1));
        assertThat(ann.received()).containsExactly("count 1", "stopping", "tick 2");
    }

    @Test
    void aFailedSwapIsThrownAndTheOldVersionGoesOn() {
        TestModule counter = server.deploy(Counter::new);
        TestClient ann = counter.join("Ann");
        ann.send("next");
        assertThatThrownBy(() -> counter.swap(Unwilling::new))
                .isInstanceOf(ModuleFailure.class)
                .hasRootCauseMessage("not my format");
        server.advance(Duration.ofMinutes(1));
        assertThat(ann.received()).containsExactly("count 1", "tick 2");
    }

    @Test
    void anExceptionSurfacesInTheCallThatCausedIt() {
        TestClient ann = server.deploy(Counter::new).join("Ann");
        assertThatThrownBy(() -> ann.send("throw"))
                .isInstanceOf(ModuleFailure.class)
                .hasRootCauseMessage("as asked");
        ann.send("next");
        assertThat(ann.received()).containsExactly("count 1");
    }

    @Test
    void aModuleThatHangsFailsTheTestWithItsStack() {
        TestClient ann = server.deploy(Counter::new).join("Ann");
        server.set("module.start-time", "100ms").set("module.callback-time", "400ms");
        assertThatThrownBy(() -> ann.send("hang"))
                .hasMessageContaining("still busy")
                .hasStackTraceContaining("Counter.onMessage");
        server.set("module.callback-time", "20s");
    }

    @Test
    void modulesCallEachOther() {
        server.deploy(Counter::new);
        TestClient ann = server.deploy(Relay::new).join("Ann");
        ann.send("next");
        assertThat(ann.received()).containsExactly("relayed count 1");
    }

    @Test
    void clientsLeaveAreKickedAndOutliveTheModule() {
        TestModule counter = server.deploy(Counter::new);
        TestClient ann = counter.join("Ann");
        TestClient bob = counter.join("Bob");
        counter.join("Cy").leave();
        bob.send("kick");
        assertThat(bob.isConnected()).isFalse();
        counter.stop();
        assertThat(ann.received()).containsExactly("Cy left", "Bob left", "stopping");
        assertThatThrownBy(() -> ann.send("next")).hasMessage("Ann is not connected.");
    }

    @Test
    void settingsReachTheModuleAndAreChecked() {
        TestClient ann = server.deploy(Counter::new).join("Ann");
        server.set("module.Counter.colour", "red").set("limit.payload", "16B");
        ann.send("setting");
        assertThat(ann.received()).containsExactly("red");
        assertThatThrownBy(() -> ann.send("x".repeat(17))).hasMessageContaining("limit.payload");
        assertThatThrownBy(() -> server.set("colour", "red")).hasMessageContaining("module.NAME.KEY");
        assertThatThrownBy(() -> server.set("limit.payload", "lots")).isInstanceOf(IllegalArgumentException.class);
    }

    @Test
    void anAnswerFromAnotherThreadCanBeAwaited() {
        TestClient ann = server.deploy(Counter::new).join("Ann");
        ann.send("later");
        assertThat(ann.awaitMessage().text()).isEqualTo("now");
    }

    @Test
    void namesInUseAreRefused() {
        TestModule counter = server.deploy(Counter::new);
        counter.join("Ann");
        assertThatThrownBy(() -> counter.join("ANN")).hasMessageContaining("could not join");
        assertThatThrownBy(() -> server.deploy(Counter::new)).hasMessageContaining("is in use");
        assertThatThrownBy(() -> server.deploy(() -> (from, message) -> {})).hasMessageContaining("lacks @ModuleInfo");
    }
}
