package org.simsa.core.state;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;

/**
 * Puts nodes in an order in which they can be built: each after all that it refers to, and those that refer to each
 * other together. This is Tarjan's search for strongly connected components, with a stack in place of recursion.
 */
final class CycleFinder {
    private final Deque<StateNode> path = new ArrayDeque<>();
    private final List<StateNode> unfinished = new ArrayList<>();
    private final Consumer<StateNode> onVisit;
    private final Consumer<List<StateNode>> onGroup;
    private int visits;

    /**
     * @param onVisit sees each node before its values are followed, and may clear some of them
     * @param onGroup gets a list that is valid only during the call
     */
    CycleFinder(Consumer<StateNode> onVisit, Consumer<List<StateNode>> onGroup) {
        this.onVisit = onVisit;
        this.onGroup = onGroup;
    }

    /** Nodes that an earlier search has finished are skipped. */
    void search(StateNode start) {
        if (start.visit == 0) {
            visit(start);
        }
        while (!path.isEmpty()) {
            StateNode node = path.element();
            if (node.cursor == node.values.length) {
                leave(node);
            } else if (node.values[node.cursor++] instanceof StateNode child && !child.finished) {
                if (child.visit == 0) {
                    visit(child);
                } else {
                    node.earliest = Math.min(node.earliest, child.visit);
                }
            }
        }
    }

    private void visit(StateNode node) {
        onVisit.accept(node);
        node.visit = ++visits;
        node.earliest = node.visit;
        path.push(node);
        unfinished.add(node);
    }

    private void leave(StateNode node) {
        path.pop();
        if (node.earliest < node.visit) {
            path.element().earliest = Math.min(path.element().earliest, node.earliest);
            return;
        }
        List<StateNode> group = unfinished.subList(unfinished.lastIndexOf(node), unfinished.size());
        onGroup.accept(group);
        for (int i = 0; i < group.size(); i++) {
            group.get(i).finished = true;
        }
        group.clear();
    }
}
