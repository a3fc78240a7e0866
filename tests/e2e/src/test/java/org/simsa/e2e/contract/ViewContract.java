package org.simsa.e2e.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.simsa.e2e.contract.CardPlayer.state;

import org.junit.jupiter.api.Test;

/** What each client alone is shown. */
interface ViewContract {
    Stage stage();

    @Test
    default void eachClientGetsItsOwnViewFromItsFirstStateOn() {
        CardPlayer ann = new CardPlayer(stage(), "Ann");
        ann.ask("take", "'king'");
        CardPlayer bob = ann.beside("Bob");

        ann.ask("take", "'queen'");
        ann.ask("play", "'Ann-ace'");

        assertThat(ann.firstState).isEqualTo(state("", "'Ann-ace'"));
        assertThat(bob.firstState).isEqualTo(state("", "'Bob-ace'"));
        assertThat(ann.heard.get(2))
                .isEqualTo(
                        "{'type':'patch','data':[{'op':'add','path':'/table/0','value':'Ann-ace'},{'op':'remove','path':'/hand/0'}]}");
        assertThat(bob.next()).isEqualTo("{'type':'patch','data':[{'op':'add','path':'/table/0','value':'Ann-ace'}]}");
    }

    @Test
    default void aViewThatThrowsCostsOnlyItsClientTheStateAndTellsNoSecret() {
        CardPlayer ann = new CardPlayer(stage(), "Ann");
        CardPlayer bob = ann.beside("Bob");

        ann.ask("take", "'joker'");
        bob.ask("play", "'Bob-ace'");
        ann.ask("discard", "'joker'");

        assertThat(ann.heard).hasSize(2);
        assertThat(ann.heard.get(0))
                .matches(
                        "\\{'type':'error','message':'the @View hand threw IllegalStateException at \\w+.java:\\d+.'}");
        assertThat(ann.heard.get(1)).isEqualTo(state("'Bob-ace'", "'Ann-ace'"));
        assertThat(bob.heard).singleElement().asString().startsWith("{'type':'patch'");
    }
}
