package org.simsa.cluster.majority;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.simsa.cluster.grid.Grid;

/** Nodes with one clock, whose questions are answered at once. */
class VoteCountTest {
    private static final Duration FAILURE_TIME = Duration.ofSeconds(5);

    private final UUID a = UUID.randomUUID();
    private final UUID b = UUID.randomUUID();
    private final UUID c = UUID.randomUUID();
    private final Map<UUID, VoteCount> nodes = new HashMap<>();
    private long now = 1;

    private static Grid.View view(UUID self, UUID... members) {
        return new Grid.View(
                self, Stream.of(members).map(id -> new Grid.Node(id, "")).toList());
    }

    private void start(int listed, boolean sharedDatabase, UUID... members) {
        for (UUID node : members) {
            nodes.put(node, new VoteCount(view(node, members), listed, sharedDatabase, FAILURE_TIME, () -> now));
        }
    }

    private void ask(UUID asker, UUID voter) {
        nodes.get(asker).record(voter, nodes.get(voter).voteFor(asker, now));
    }

    private void talk(UUID one, UUID other) {
        ask(one, other);
        ask(other, one);
    }

    private boolean acts(UUID node) {
        return nodes.get(node).term().holds();
    }

    private void pass(long millis) {
        now += TimeUnit.MILLISECONDS.toNanos(millis);
    }

    @Test
    void aNodeThatIsCutOffStopsWellBeforeTheMajorityGivesItUp() {
        start(3, true, a, b, c);
        pass(5000);
        assertThat(acts(a)).isFalse();
        talk(a, c);
        pass(1000);
        // Its last vote is from the node that does not clear away.
        talk(a, b);
        List.of(b, c).forEach(node -> nodes.get(node).follow(view(node, b, c)));
        long stoppedFor = 0;
        do {
            pass(50);
            talk(b, c);
            stoppedFor += acts(a) ? 0 : 50;
            assertThat(acts(c)).isTrue();
        } while (nodes.get(c).backed().orElseThrow().contains(a));
        assertThat(stoppedFor).isBetween(750L, 850L);
        assertThat(nodes.get(a).backed()).isEmpty();
    }

    @Test
    void aVoterThatRestartedCannotSayWhomItBackedBefore() {
        start(3, false, a, b, c);
        pass(5000);
        talk(a, c);
        nodes.get(b).follow(view(b, b, c));
        nodes.put(c, new VoteCount(view(c, b, c), 3, false, FAILURE_TIME, () -> now));
        talk(b, c);
        assertThat(acts(a) && acts(b)).isTrue();
        assertThat(nodes.get(b).backed()).isEmpty();
        pass(5000);
        talk(b, c);
        assertThat(nodes.get(b).backed().orElseThrow()).containsOnly(b, c);
    }

    @Test
    void aNodeThatCameAndWentSinceTheLastVoteIsStillBacked() {
        start(3, false, a, b);
        pass(5000);
        talk(a, b);
        List.of(a, b, c)
                .forEach(node -> nodes.computeIfAbsent(
                                node, id -> new VoteCount(view(c, c), 3, false, FAILURE_TIME, () -> now))
                        .follow(view(node, a, b, c)));
        talk(b, c);
        nodes.get(a).follow(view(a, a, b));
        assertThat(acts(c)).isTrue();
        assertThat(nodes.get(a).backed().orElseThrow()).contains(c);
    }

    @Test
    void theLeaseIsPassedOnOnlyOnceAVoteCoversTheTerm() {
        start(2, true, a, b);
        nodes.get(a).leased(now);
        pass(100);
        assertThat(nodes.get(a).dropLease()).isFalse();
        talk(a, b);
        assertThat(nodes.get(a).dropLease()).isTrue();
    }

    @Test
    void aVoteThatWaitedThroughAPauseIsWorthNothingAndAnEndedTermStaysEnded() {
        start(3, false, a, b, c);
        talk(a, b);
        Term before = nodes.get(a).term();
        Vote late = nodes.get(b).voteFor(a, now);
        pass(8000);
        nodes.get(a).record(b, late);
        assertThat(acts(a)).isFalse();
        talk(a, b);
        assertThat(acts(a)).isTrue();
        assertThat(before.holds()).isFalse();
    }

    @Test
    void aNodeThatFindsItselfAloneStopsAtOnce() {
        start(3, true, a, b, c);
        talk(a, b);
        nodes.get(a).follow(view(a, a));
        assertThat(acts(a)).isFalse();
    }

    @Test
    void theLeaseDecidesBetweenTwo() {
        start(2, true, a, b);
        talk(a, b);
        Term first = nodes.get(a).term();
        for (int second = 0; second < 6; second++) {
            nodes.get(a).leased(now);
            pass(1000);
        }
        assertThat(first.holds()).isTrue();
        assertThat(acts(b)).isFalse();
    }

    @Test
    void ofFourTheHalfWithTheLeaseActs() {
        UUID d = UUID.randomUUID();
        start(4, true, a, b, c, d);
        nodes.get(a).leased(now);
        talk(a, b);
        talk(c, d);
        assertThat(Stream.of(a, b, c, d).filter(this::acts)).containsExactly(a, b);
    }

    @Test
    void twoWithoutADatabaseEachActUntilTheClusterGrows() {
        start(2, false, a, b);
        pass(60_000);
        assertThat(acts(a) && acts(b)).isTrue();
        nodes.get(a).follow(view(a, a, b, c));
        pass(5000);
        assertThat(acts(a)).isFalse();
    }

    @Test
    void aSilentNodeIsCutOffOnlyIfAnotherHearsIt() {
        start(3, true, a, b, c);
        talk(b, c);
        pass(3000);
        talk(a, b);
        assertThat(nodes.get(b).isSilent(c)).isTrue();
        assertThat(nodes.get(b).cutOff()).isEmpty();
        talk(a, c);
        talk(a, b);
        assertThat(nodes.get(b).cutOff()).containsExactly(c);
    }

    @Test
    void aNodeThatResignedActsAgainOnlyUnderANewId() {
        start(3, true, a, b, c);
        nodes.get(a).resign();
        talk(a, b);
        assertThat(acts(a)).isFalse();
        nodes.get(a).follow(view(c, c, b));
        talk(a, b);
        assertThat(acts(a)).isTrue();
    }
}
