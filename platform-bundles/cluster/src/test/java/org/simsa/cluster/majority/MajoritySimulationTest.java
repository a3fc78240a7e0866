package org.simsa.cluster.majority;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** {@code -Dsimsa.seed=N} runs one history again, and {@code -Dsimsa.seeds=N} runs more of them. */
class MajoritySimulationTest {
    @Test
    void onlyOneSideActsAndAllActOnceTheNetworkHeals() {
        Long only = Long.getLong("simsa.seed");
        LongStream seeds =
                only != null ? LongStream.of(only) : LongStream.rangeClosed(1, Long.getLong("simsa.seeds", 60));
        long takeovers = seeds.map(seed -> new VotingWorld(seed).run()).sum();
        if (only == null) {
            assertThat(takeovers).as("nodes that a majority gave up").isPositive();
        }
    }

    @Test
    void aSeedGivesTheSameHistoryAgain() {
        VotingWorld first = new VotingWorld(1);
        VotingWorld second = new VotingWorld(1);
        first.run();
        second.run();
        assertThat(first.history()).isNotEmpty().isEqualTo(second.history());
    }
}
