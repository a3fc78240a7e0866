package org.simsa.core.state;

import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.simsa.core.state.bytes.StateException;
import org.simsa.core.state.bytes.StateShape;
import org.simsa.core.state.types.CollectionViews;
import org.simsa.core.state.types.Widening;

/** Which stored containers get wider numbers. A {@link Widening} passes from a field down to what that holds. */
final class NodeWidenings {
    private final int nodes;

    /** Empty while there are none, as in nearly every swap. */
    private @Nullable Widening[] byNode = {};

    NodeWidenings(int nodes) {
        this.nodes = nodes;
    }

    Widening of(int node) {
        return byNode.length == 0 ? Widening.NONE : Objects.requireNonNullElse(byNode[node], Widening.NONE);
    }

    /** @param first whether no other value has led to the node before */
    void reach(int node, Widening widening, boolean first) {
        Widening wanted = widening.changesObject() ? widening : Widening.NONE;
        if (!first && wanted != of(node) && !wanted.equals(of(node))) {
            throw new StateException(
                    "holds an object that is shared, and has wider numbers in only one of its places.");
        }
        if (first && wanted != Widening.NONE) {
            byNode = byNode.length == 0 ? new Widening[nodes] : byNode;
            byNode[node] = wanted;
        }
    }

    /**
     * For the value that the reader has just passed, which is not one of the node's fields.
     *
     * @param head how many values come before its elements
     */
    Widening ofPart(NodeReader node, int head) {
        Widening whole = of(node.node);
        int element = node.done - 1 - head;
        if (whole == Widening.NONE || element < 0) {
            return Widening.NONE;
        }
        String name = node.shape.name();
        if (node.shape.kind() != StateShape.Kind.JDK || !name.endsWith("View")) {
            return whole.ofElement(element);
        }
        return switch (name) {
            case CollectionViews.KEYS, CollectionViews.VALUES, CollectionViews.ENTRIES -> Widening.NONE;
            case "arrayView" -> new Widening(Object[].class, whole.inner());
            case "setFromMapView" -> new Widening(null, List.of(whole.ofElement(0), Widening.NONE));
            default -> element == 0 ? whole : Widening.NONE;
        };
    }
}
