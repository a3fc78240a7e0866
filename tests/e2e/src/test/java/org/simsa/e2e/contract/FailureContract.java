package org.simsa.e2e.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.simsa.e2e.contract.Visitor.END;
import static org.simsa.e2e.contract.Visitor.ERROR;

import java.io.IOException;
import java.time.Duration;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** A module's mistakes cost no more than they must. */
interface FailureContract {
    Stage stage();

    @Test
    default void anExceptionGivesItsSenderAloneAnError() {
        Visitor bystander = stage().join("Probe");
        Visitor sender = stage().join("Probe").send("echo before", "throw", "echo after");
        assertThat(sender.next(2)).containsExactly("before", ERROR);
        assertThat(sender.next()).isEqualTo("after");
        assertThat(bystander.ask("echo calm")).isEqualTo("calm");
    }

    @Test
    default void theModuleGoesOnAfterAnExceptionWithItsState() {
        String count = "count " + stage().unique();
        Visitor sender = stage().join("Probe").send(count, "throw", count);
        assertThat(answers(sender).limit(2)).containsExactly("1", "2");
    }

    @Test
    default void timersGoOnAfterOneHasThrown() {
        Visitor visitor = stage().join("Probe").send("timer throwing");
        stage().host.letPass(Duration.ofMillis(10));
        assertThat(answers(visitor).findFirst()).contains("went on");
    }

    @Test
    default void anEnvelopeTagIsRefusedWhereItIsSent() {
        assertThat(stage().join("Probe").ask("forge")).isEqualTo("refused");
    }

    @Test
    default void exitEndsThatModuleAndNotItsNeighbour() throws IOException {
        stage().needs(Ability.EXIT);
        stage().deploy("Quitter");
        Visitor neighbour = stage().join("Probe");
        assertThat(neighbour.ask("note before")).isEqualTo("noted");
        assertThat(answers(stage().join("Quitter").send("exit")).findFirst()).contains(END);
        assertThat(neighbour.ask("recall")).isEqualTo("before true before before");
    }

    @Test
    default void aVersionThatFailsToStartLeavesNoTraceAndTheOldOneServing() throws IOException {
        Visitor visitor = stage().join("Probe");
        String version = visitor.ask("version");
        assertThat(visitor.send("note old", "store put start whole").next(2)).containsExactly("noted", "stored");
        assertThat(stage().host.offer("Probe", ContractModules.jar("Probe", -1)))
                .isFalse();
        assertThat(visitor.send("version", "recall", "store get start").next(3))
                .containsExactly(version, "old true old old", "whole");
    }

    private static Stream<String> answers(Visitor visitor) {
        return Stream.generate(visitor::next).filter(payload -> !payload.equals(ERROR));
    }
}
