package org.simsa.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.simsa.api.Client;
import org.simsa.api.Message;
import org.simsa.api.ModuleContext;
import org.simsa.api.ModuleInfo;
import org.simsa.api.SimsaModule;
import org.simsa.api.Store;
import org.simsa.api.StoreException;

class StoreTest {
    @ModuleInfo(name = "Notes")
    static class Notes implements SimsaModule {
        private final CompletableFuture<ModuleContext> context = new CompletableFuture<>();

        @Override
        public void onStart(ModuleContext started) {
            context.complete(started);
        }

        @Override
        public void onMessage(Client from, Message message) {
            context.join()
                    .whenDone(
                            store().put(from.name(), message.text()),
                            (done, failure) -> from.send(failure == null ? "saved" : "" + failure.getMessage()));
        }

        Store store() {
            return context.join().store();
        }
    }

    @ModuleInfo(name = "Other")
    static final class Other extends Notes {}

    private final TestServer server = new TestServer();
    private final Notes notes = new Notes();
    private final TestModule module = server.deploy(() -> notes);

    @AfterEach
    void stop() {
        server.close();
    }

    @Test
    void valuesOutlastTheModuleAndAreItsOwn() {
        TestClient ann = module.join("Ann");
        ann.send("milk");
        assertThat(ann.received()).containsExactly("saved");
        module.stop();
        assertThat(notes.store().put("Ann", "late").toCompletableFuture()).isCompletedExceptionally();

        Notes next = new Notes();
        Other other = new Other();
        server.deploy(() -> next);
        server.deploy(() -> other);
        assertThat(next.store().get("Ann")).contains("milk");
        assertThat(other.store().get("Ann")).isEmpty();
    }

    @Test
    void listsByPrefixInPages() {
        Store store = notes.store();
        List.of("b/😀", "b/\uffee", "a", "b/1", "b/2", "c").forEach(key -> store.put(key, ""));
        store.remove("b/2");
        assertThat(store.keys("b/")).containsExactly("b/1", "b/\uffee", "b/😀");
        assertThat(store.keys("", "a", 2)).containsExactly("b/1", "b/\uffee");
    }

    @Test
    void refusesWhatIsBeyondTheLimits() {
        Store store = notes.store();
        assertThatThrownBy(() -> store.put("", "x")).hasMessageContaining("empty");
        assertThatThrownBy(() -> store.get("é".repeat(513))).hasMessageContaining("1024");
        assertThatThrownBy(() -> store.get("\ud83d")).hasMessageContaining("surrogate");
        assertThatThrownBy(() -> store.putBytes("k", new byte[Store.MAX_VALUE_BYTES + 1]))
                .hasMessageContaining("1048576");
        assertThatThrownBy(() -> store.keys("", "", 0)).hasMessageContaining("limit");
    }

    @Test
    void aBrokenStoreFailsReadsAndWritesUntilItIsMended() {
        TestClient ann = module.join("Ann");
        server.breakStore();
        ann.send("lost");
        assertThatThrownBy(() -> notes.store().get("Ann")).isInstanceOf(StoreException.class);
        server.mendStore();
        assertThat(notes.store().get("Ann")).isEmpty();
        ann.send("kept");
        assertThat(ann.received()).containsExactly("The test has broken the store.", "saved");
    }
}
