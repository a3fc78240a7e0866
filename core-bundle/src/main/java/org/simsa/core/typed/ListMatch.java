package org.simsa.core.typed;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;

/**
 * Finds the elements that two lists have in common, in order, by Myers's search for the fewest insertions and removals.
 * It gives up where that would take long.
 */
final class ListMatch {
    /** Stands for an element that is new. */
    static final int NONE = -1;

    private static final int MOST_EDITS = 1000;
    private static final int MOST_COMPARISONS = 4_000_000;

    private ListMatch() {}

    /** For each element afterwards, the index that it had before, or {@link #NONE}. */
    static int[] between(List<?> before, List<?> after) {
        int[] oldHashes = before.stream().mapToInt(Objects::hashCode).toArray();
        int[] newHashes = after.stream().mapToInt(Objects::hashCode).toArray();
        // An element without a counterpart needs no search, and in most lists that leaves hardly any.
        int[] olds = indexesFoundIn(oldHashes, newHashes);
        int[] news = indexesFoundIn(newHashes, oldHashes);
        int[] sources = new int[after.size()];
        Arrays.fill(sources, NONE);
        int[] found = search(
                IntStream.of(olds).map(i -> oldHashes[i]).toArray(),
                IntStream.of(news).map(i -> newHashes[i]).toArray());
        for (int i = 0; i < found.length; i++) {
            sources[news[i]] = found[i] == NONE ? NONE : olds[found[i]];
        }
        return sources;
    }

    private static int[] indexesFoundIn(int[] hashes, int[] others) {
        int[] sorted = others.clone();
        Arrays.sort(sorted);
        return IntStream.range(0, hashes.length)
                .filter(i -> Arrays.binarySearch(sorted, hashes[i]) >= 0)
                .toArray();
    }

    /**
     * Round d holds, for each way of making d edits, how far into the old list they get. Its entry i is for i removals
     * and d - i insertions.
     */
    private static int[] search(int[] before, int[] after) {
        List<int[]> rounds = new ArrayList<>();
        int comparisons = 0;
        for (int edits = 0; edits <= MOST_EDITS && comparisons < MOST_COMPARISONS; edits++) {
            int[] reach = new int[edits + 1];
            rounds.add(reach);
            for (int removals = 0; removals <= edits; removals++) {
                int x = startOf(rounds, edits, removals);
                int y = x + edits - 2 * removals;
                for (; x < before.length && y < after.length && before[x] == after[y]; comparisons++) {
                    x++;
                    y++;
                }
                reach[removals] = x;
                if (x >= before.length && y >= after.length) {
                    return walkBack(rounds, removals, after.length);
                }
            }
        }
        return new int[0];
    }

    /** Where in the old list the last edit leaves off. */
    private static int startOf(List<int[]> rounds, int edits, int removals) {
        if (edits == 0) {
            return 0;
        }
        int[] last = rounds.get(edits - 1);
        return endsInRemoval(last, removals) ? last[removals - 1] + 1 : last[removals];
    }

    private static boolean endsInRemoval(int[] last, int removals) {
        return removals == last.length || (removals > 0 && last[removals - 1] >= last[removals]);
    }

    private static int[] walkBack(List<int[]> rounds, int allRemovals, int length) {
        int[] sources = new int[length];
        Arrays.fill(sources, NONE);
        int removals = allRemovals;
        for (int edits = rounds.size() - 1; edits >= 0; edits--) {
            for (int x = startOf(rounds, edits, removals); x < rounds.get(edits)[removals]; x++) {
                sources[x + edits - 2 * removals] = x;
            }
            removals -= edits > 0 && endsInRemoval(rounds.get(edits - 1), removals) ? 1 : 0;
        }
        return sources;
    }
}
