package org.simsa.core.state;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import org.simsa.core.state.bytes.Ints;

/**
 * The shortest way from a kept field to a stored object, for an error message.
 *
 * @param holder the last field on the way, as in " in Player.socket"; empty if there is none
 * @param way as in " (at players["Ann"].socket)"; empty if the object is the kept field's own value
 */
record StatePath(int node, String holder, String way) {
    private static final int STEPS_AT_EACH_END = 6;
    private static final int LONGEST_KEY = 40;

    /** To the nearest node that is wanted. */
    static Optional<StatePath> find(StoredState state, String field, Predicate<NodeReader> wanted) {
        if (!(state.valueOf(field) instanceof NodeReader.Link start)) {
            return Optional.empty();
        }
        int[] parents = new int[state.starts.size()];
        Ints queue = new Ints();
        queue.add(start.node());
        parents[start.node()] = start.node();
        NodeReader reader = state.open(0);
        for (int next = 0; next < queue.size(); next++) {
            if (wanted.test(reader.open(queue.get(next)))) {
                return Optional.of(along(state, field, parents, reader.node));
            }
            while (reader.hasNext()) {
                int child = reader.nextLink();
                if (child != NodeReader.NO_LINK && parents[child] == 0) {
                    parents[child] = reader.node;
                    queue.add(child);
                }
            }
        }
        return Optional.empty();
    }

    private static StatePath along(StoredState state, String field, int[] parents, int target) {
        Ints backwards = new Ints();
        for (int node = target; parents[node] != node; node = parents[node]) {
            backwards.add(node);
        }
        StringBuilder way = new StringBuilder();
        String holder = "";
        for (int i = backwards.size() - 1; i >= 0; i--) {
            if (i < STEPS_AT_EACH_END || i >= backwards.size() - STEPS_AT_EACH_END) {
                NodeReader parent = state.open(parents[backwards.get(i)]);
                String step = step(state, parent, backwards.get(i));
                way.append(step);
                if (parent.done <= parent.shape.fields().size()) {
                    holder = " in " + parent.shape.name().replaceFirst(".*[.$]", "") + step;
                }
            } else if (i == STEPS_AT_EACH_END) {
                way.append(" ... ");
            }
        }
        return new StatePath(target, holder, way.isEmpty() ? "" : " (at " + field + way + ")");
    }

    /** Leaves the reader just past the child. */
    private static String step(StoredState state, NodeReader parent, int child) {
        while (parent.nextLink() != child) {
            Objects.checkIndex(parent.done, parent.count);
        }
        int index = parent.done - 1;
        List<String> fields = parent.shape.fields();
        if (index < fields.size()) {
            return "." + fields.get(index);
        }
        StoredElements elements = StoredElements.of(state.open(parent.node));
        int element = index - elements.first();
        if (element < 0) {
            return elements.present() ? ".comparator()" : "";
        }

        if (!elements.pairs()) {
            return "[" + element + "]";
        }
        return element % 2 == 0
                ? ".keySet()[" + element / 2 + "]"
                : "["
                        + StatePrinter.print(
                                state, state.open(parent.node).skip(index - 1).next(), LONGEST_KEY) + "]";
    }
}
