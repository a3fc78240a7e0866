package org.simsa.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.simsa.api.Alarm;
import org.simsa.api.Atomic;
import org.simsa.api.Client;
import org.simsa.api.ModuleConnection;
import org.simsa.api.ModuleContext;
import org.simsa.api.ModuleInfo;
import org.simsa.api.On;
import org.simsa.api.Scheduled;
import org.simsa.api.Shared;
import org.simsa.api.TypedModule;

class AtomicTest {
    private final TestServer server = new TestServer();

    @AfterEach
    void close() {
        server.close();
    }

    /** Without rooms. */
    @Atomic
    @ModuleInfo(name = "Bank")
    public static class Bank implements TypedModule {
        @Shared
        int coins;

        ModuleContext context;
        Scheduled ticker;
        ModuleConnection echo;

        @Override
        public void onStart(ModuleContext given) {
            context = given;
            ticker = context.every(Duration.ofSeconds(1), () -> context.broadcast("tick", null));
        }

        @On
        String pay(Client from) {
            coins++;
            from.send("paid", coins);
            return context.store().update("total", old -> old.orElse("") + "|");
        }

        @On
        List<String> keys(Client from, boolean fails) {
            context.store().put("b", "");
            context.store().put("a", "");
            context.store().remove("total");
            List<String> keys = context.store().keys("");
            if (fails) {
                throw new IllegalStateException(keys.toString());
            }
            return keys;
        }

        @On
        void arm(Client from, boolean fails) {
            context.alarm("bell", Duration.ofSeconds(fails ? 1 : 10));
            if (fails) {
                ticker.cancel();
                context.cancelAlarm("bell");
                context.connect("Listener", "bank", message -> {}).send("hello");
                throw new IllegalStateException("No.");
            }
        }

        @Alarm
        void bell() {
            coins += 100;
            context.alarm("bell", Duration.ofSeconds(1));
            throw new IllegalStateException("Cracked.");
        }

        @On
        void await(Client from) {
            context.store().put("a", "").toCompletableFuture().join();
        }

        @On
        void confirm(Client from) {
            context.whenDone(context.store().put("a", ""), (done, failure) -> from.send("stored", failure == null));
        }

        @On
        Object unsendable(Client from) {
            coins++;
            return new Thread();
        }
    }

    @ModuleInfo(name = "Listener")
    public static class Listener implements TypedModule {
        int joins;

        @Override
        public void onJoin(Client client) {
            joins++;
        }

        @On
        int joins(Client from) {
            return joins;
        }
    }

    private TestClient ann() {
        TestClient ann = server.deploy(Bank::new).join("ann");
        ann.received();
        return ann;
    }

    @Test
    void aStoreThatFailsCountsAsAThrow() {
        TestClient ann = ann();
        ann.request("keys", false);
        server.breakStore();

        assertThatThrownBy(() -> ann.send("confirm")).hasMessageContaining("could not be stored");

        assertThat(ann.received())
                .containsExactly(
                        "{\"type\":\"error\",\"message\":\"confirm was undone, since it could not be stored. The server's log says why.\"}");
        server.mendStore();
        ann.send("confirm");
        assertThat(ann.awaitMessage().text()).isEqualTo("{\"type\":\"stored\",\"data\":true}");
    }

    @Test
    void whatACallbackSendsComesThenItsPatchAndThenItsReply() {
        server.set("module.patch-time", "1h");
        TestClient ann = ann();

        ann.send("pay");
        ann.send("pay");

        assertThat(ann.received().subList(3, 6))
                .containsExactly(
                        "{\"type\":\"paid\",\"data\":2}",
                        "{\"type\":\"patch\",\"data\":[{\"op\":\"replace\",\"path\":\"/coins\",\"value\":2}]}",
                        "{\"type\":\"reply\",\"data\":\"||\"}");
    }

    @Test
    void aCallbackListsItsOwnWritesAndNobodyElseDoesIfItFails() {
        TestClient ann = ann();
        ann.request("pay");

        assertThatThrownBy(() -> ann.request("keys", true)).hasMessage("[a, b]");

        assertThat(ann.request("pay")).isEqualTo("||");
    }

    @Test
    void cancellingAndConnectingAreUndoneToo() {
        TestClient listener = server.deploy(Listener::new).join("lee");
        TestClient ann = ann();
        ann.request("arm", false);

        assertThatThrownBy(() -> ann.request("arm", true)).hasMessage("No.");

        server.advance(Duration.ofSeconds(9));
        assertThat(ann.received()).hasSize(9).allMatch(payload -> payload.contains("tick"));
        assertThat(listener.request("joins")).isEqualTo(1);
        assertThatThrownBy(() -> server.advance(Duration.ofSeconds(1))).hasMessageContaining("Cracked.");
    }

    @Test
    void anAlarmThatHasThrownIsSpentAndLeavesNoTrace() {
        TestClient ann = ann();
        ann.request("arm", false);

        assertThatThrownBy(() -> server.advance(Duration.ofSeconds(10))).hasMessageContaining("Cracked.");

        server.advance(Duration.ofMinutes(1));
        assertThat(ann.state()).containsEntry("coins", 0);
        server.restart();
        server.advance(Duration.ofMinutes(1));
    }

    @Test
    void waitingForItsOwnWriteFailsInsteadOfHanging() {
        TestClient ann = ann();

        assertThatThrownBy(() -> ann.request("await")).hasMessageContaining("cannot wait for its own write");
    }

    @Test
    void aReplyThatCannotBeSentUndoesItsCallback() {
        TestClient ann = ann();

        assertThatThrownBy(() -> ann.send("unsendable")).hasMessageContaining("cannot be sent as JSON");

        assertThat(ann.state()).containsEntry("coins", 0);
    }
}
