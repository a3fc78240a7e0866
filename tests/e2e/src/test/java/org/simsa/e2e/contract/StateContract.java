package org.simsa.e2e.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.simsa.e2e.contract.ServedHost.eventually;
import static org.simsa.e2e.contract.Visitor.END;

import java.io.IOException;
import java.time.Duration;
import org.junit.jupiter.api.Test;

/** The store, settings and services. */
interface StateContract {
    Stage stage();

    @Test
    default void readsSeeEarlierWritesAndKeysComeInOrder() {
        String prefix = stage().unique();
        Visitor visitor = stage().join("Probe");
        assertThat(visitor.ask("store unawaited " + prefix)).isEqualTo("a3 [%sa, %sc]", prefix, prefix);
        assertThat(visitor.ask("store page " + prefix + " " + prefix + "a")).isEqualTo("[%sc]", prefix);
        assertThat(visitor.ask("store oversized")).isEqualTo("refused");
    }

    @Test
    default void aStoreIsItsModulesAlone() {
        String key = stage().unique();
        assertThat(stage().join("Probe").ask("store put " + key + " grüß")).isEqualTo("stored");
        assertThat(stage().join("Probe").ask("store get " + key)).isEqualTo("grüß");
        assertThat(stage().join("Other").ask("store get " + key)).isEqualTo("nothing");
    }

    @Test
    default void theStoreAndKeptFieldsOutlastAStop() throws IOException {
        stage().needs(Ability.LASTING_STATE);
        String key = stage().unique();
        Visitor before = stage().join("Other");
        assertThat(before.send("count " + key, "store put " + key + " safe").next(2))
                .containsExactly("1", "stored");
        stage().host.stopAndStart("Other");
        assertThat(before.next()).isEqualTo(END);
        assertThat(stage().join("Other")
                        .send("count " + key, "store get " + key)
                        .next(2))
                .containsExactly("2", "safe");
    }

    @Test
    default void aModuleReadsItsOwnSettings() {
        assertThat(stage().join("Probe").send("setting colour", "setting size").next(2))
                .containsExactly("green", "unset");
        assertThat(stage().join("Other").ask("setting colour")).isEqualTo("unset");
    }

    @Test
    default void aChangedSettingReachesTheRunningModule() throws IOException {
        stage().needs(Ability.LIVE_SETTINGS);
        Visitor visitor = stage().join("Probe");
        assertThat(visitor.ask("setting mood")).isEqualTo("unset");
        stage().host.set("Probe", "mood", "glad");
        eventually().atMost(Duration.ofSeconds(10)).until(() -> visitor.ask("setting mood"), "glad"::equals);
    }

    @Test
    default void aComponentGetsAnotherBundlesService() throws IOException {
        stage().needs(Ability.SERVICES);
        stage().deploy("Speaker", ContractModules.speaker("hello"));
        stage().deploy("Greeter", ContractModules.greeter());
        assertThat(stage().join("Greeter").ask("hi")).isEqualTo("hello 1");
    }
}
