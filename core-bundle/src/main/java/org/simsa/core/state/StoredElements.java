package org.simsa.core.state;

import org.simsa.core.state.types.JdkTypes;

/**
 * Which of a stored object's values are the elements of a collection, a map or an array.
 *
 * @param first the index of the first of them
 * @param pairs whether they are keys and values in turn
 */
record StoredElements(boolean present, int first, boolean pairs) {
    /** The reader must be at the node's first value, and may be moved. */
    static StoredElements of(NodeReader node) {
        String name = node.shape.name();
        return switch (node.shape.kind()) {
            case ARRAY -> new StoredElements(true, 0, false);
            case INITIAL -> new StoredElements(true, 1, Boolean.TRUE.equals(node.next()));
            // Without its class, a subclass of a map reads as a list of keys and values.
            case OBJECT -> new StoredElements(true, node.shape.fields().size(), false);
            case JDK -> {
                boolean pairs = name.matches(".*(Map|Hashtable|Properties)");
                yield pairs || name.matches(".*(List|Set|Queue|Deque|Vector|Stack)")
                        ? new StoredElements(true, JdkTypes.named(name).head(), pairs)
                        : new StoredElements(false, node.count, false);
            }
            default -> new StoredElements(false, node.count, false);
        };
    }
}
