package org.simsa.core.state;

import org.simsa.core.state.bytes.Ints;
import org.simsa.spi.guard.Copying;

/**
 * Puts nodes in an order in which they can be built: each after all that it refers to, and those that refer to each
 * other together. This is Tarjan's search for strongly connected components, with stacks of numbers in place of
 * recursion and of an object for each node.
 */
final class CycleFinder {
    /** Hears of the search. */
    interface Listener {
        /**
         * Whether to follow the link that the reader has just passed.
         *
         * @param first whether the search has not been at that child before
         */
        boolean follows(NodeReader parent, int child, boolean first);

        /** The group is the end of the list, from this index on. */
        void found(Ints nodes, int from);
    }

    private static final int FINISHED = -1;

    /** For each node: 0 before its visit, then its place in {@link #unfinished} counted from 1, then FINISHED. */
    private final int[] places;

    private final Ints unfinished = new Ints();

    /** Four numbers for each node that the search will come back to. */
    private final Ints path = new Ints();

    private final StoredState state;
    private final NodeReader reader;
    private final Listener listener;
    private final Copying copying;

    /** The earliest place that the reader's node leads back to. */
    private int earliest;

    CycleFinder(StoredState state, Listener listener, Copying copying) {
        this.places = new int[state.starts.size()];
        this.state = state;
        this.reader = state.open(0);
        this.listener = listener;
        this.copying = copying;
    }

    boolean hasVisited(int node) {
        return places[node] != 0;
    }

    /** Nodes that an earlier search has finished are skipped. */
    void search(int start) {
        if (hasVisited(start)) {
            return;
        }
        visit(start);
        while (reader.hasNext() || leave()) {
            int child = reader.hasNext() ? reader.nextLink() : NodeReader.NO_LINK;
            if (child == NodeReader.NO_LINK || !listener.follows(reader, child, !hasVisited(child))) {
                continue;
            }
            if (!hasVisited(child) && !state.linking.get(child)) {
                // Most nodes lead nowhere, and need no search.
                unfinished.add(child);
                listener.found(unfinished, unfinished.size() - 1);
                places[unfinished.removeLast()] = FINISHED;
            } else if (!hasVisited(child)) {
                path.add(earliest);
                path.add(reader.done);
                path.add(reader.position);
                path.add(reader.node);
                visit(child);
            } else if (places[child] != FINISHED) {
                earliest = Math.min(earliest, places[child]);
            }
        }
    }

    private void visit(int node) {
        copying.step(5 * Integer.BYTES);
        reader.open(node);
        unfinished.add(node);
        places[node] = unfinished.size();
        earliest = unfinished.size();
    }

    /** Goes back to the node's parent. False if it has none. */
    private boolean leave() {
        int place = places[reader.node];
        if (earliest == place) {
            listener.found(unfinished, place - 1);
            while (unfinished.size() >= place) {
                places[unfinished.removeLast()] = FINISHED;
            }
        }
        if (path.size() == 0) {
            return false;
        }
        reader.open(path.removeLast());
        reader.position = path.removeLast();
        reader.done = path.removeLast();
        earliest = Math.min(earliest, path.removeLast());
        return true;
    }
}
