package org.simsa.e2e.contract;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Alarms, which are timers that last. */
interface AlarmContract {
    Stage stage();

    @Test
    default void anAlarmRingsOnceAtItsLatestTimeUnlessItIsCancelled() {
        CardPlayer cancelled = new CardPlayer(stage(), "Ann");
        CardPlayer later = new CardPlayer(stage(), "Ann");
        CardPlayer earlier = new CardPlayer(stage(), "Ann");
        cancelled.visitor.send("alarm {\"millis\":400}", "cancel");
        later.visitor.send("alarm {\"millis\":400}", "alarm {\"millis\":3600000}");
        earlier.visitor.send("alarm {\"millis\":3600000}", "alarm {\"millis\":500}");

        stage().host.letPass(Duration.ofMillis(500));

        earlier.await("'rang'");
        assertThat(List.of(cancelled.ask("events"), later.ask("events"), earlier.ask("events")))
                .containsExactly("join Ann", "join Ann", "join Ann, ring");
    }

    @Test
    default void anAlarmWithoutAMethodFailsTheCallWithTheLineAndTheRule() {
        assertThat(new CardPlayer(stage(), "Ann").ask("misspell"))
                .matches("misspell failed at Cards.java:\\d+: there is no @Alarm method named rnig; there are: ring.");
    }

    @Test
    default void anAlarmOutlastsASwap() throws IOException {
        CardPlayer ann = new CardPlayer(stage(), "Ann");
        ann.ask("alarm", "{'millis':1500}");

        stage().deploy("Cards");
        stage().host.letPass(Duration.ofMillis(1500));

        ann.awaitEvents("join Ann, ring");
    }

    @Test
    default void anAlarmOutlastsAStop() throws IOException {
        stage().needs(Ability.LASTING_STATE);
        CardPlayer ann = new CardPlayer(stage(), "Ann");
        ann.ask("alarm", "{'millis':500}");

        stage().host.stopAndStart("Cards");
        stage().host.letPass(Duration.ofMillis(500));

        CardPlayer again = ann.other(ann.how);
        ServedHost.eventually().pollInSameThread().until(() -> again.ask("events"), events -> events.contains("ring"));
        assertThat(again.ask("events")).containsOnlyOnce("ring");
    }
}
