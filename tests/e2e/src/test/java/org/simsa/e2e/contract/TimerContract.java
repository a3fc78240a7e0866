package org.simsa.e2e.contract;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.api.Test;

/** Timers and work done elsewhere come back on the module's thread. */
interface TimerContract {
    Stage stage();

    @Test
    default void timersRunAfterTheCallbackInTheirOrderUnlessCancelled() {
        Visitor visitor = stage().join("Probe").send("timer order");
        stage().host.letPass(Duration.ofMillis(150));
        assertThat(visitor.next(3)).containsExactly("set", "soon", "late");
    }

    @Test
    default void aRepeatingTimerRunsUntilItIsCancelled() {
        Visitor visitor = stage().join("Probe").send("timer thrice");
        stage().host.letPass(Duration.ofMillis(80));
        assertThat(visitor.next(4)).containsExactly("tick 1", "tick 2", "tick 3", "over");
    }

    @Test
    default void workDoneElsewhereGivesItsResultOrItsFailure() {
        Visitor visitor = stage().join("Probe");
        assertThat(visitor.ask("timer work")).isEqualTo("42");
        assertThat(visitor.ask("timer failing")).isEqualTo("null no luck");
    }

    @Test
    default void aThreadOfTheModulesOwnMaySendAndHandWorkOver() {
        assertThat(stage().join("Probe").send("timer thread").next(2)).containsExactly("outside", "inside");
    }

    @Test
    default void timeStandsStillDuringACallbackAndIsThatOfItsEvent() {
        Visitor visitor = stage().join("Probe");
        assertThat(visitor.ask("timer clock")).isEqualTo("still true");
        stage().host.letPass(Duration.ofMillis(50));
        assertThat(Long.parseLong(visitor.next(1).get(0))).isGreaterThanOrEqualTo(50);
    }
}
