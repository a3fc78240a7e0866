package org.simsa.core.state;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Kept state that has been read but not built. Beside the module's fields it holds the server's own entries, whose
 * names are in angle brackets. It can be built once.
 */
public final class StoredState {
    final StateNode root;
    final List<StateShape> shapes;
    final StateSize size;

    StoredState(StateNode root, List<StateShape> shapes, StateSize size) {
        this.root = root;
        this.shapes = shapes;
        this.size = size;
    }

    /** False for a snapshot that a module wrote itself. */
    public static boolean isStoredForm(byte[] bytes) {
        int length = StateOutput.MAGIC.length;
        return bytes.length > length && Arrays.equals(bytes, 0, length, StateOutput.MAGIC, 0, length);
    }

    /** @throws StateException if the bytes are damaged, or of a newer format */
    public static StoredState read(byte[] bytes) {
        return StateInput.read(bytes);
    }

    public boolean has(String entry) {
        return root.shape.fields().contains(entry);
    }

    /** The names of the module's own fields. */
    public List<String> fields() {
        return root.shape.fields().stream()
                .filter(name -> !name.startsWith("<"))
                .toList();
    }

    @Nullable
    Object valueOf(String name) {
        int index = root.shape.fields().indexOf(name);
        return index < 0 ? null : root.values[index];
    }

    String typeOf(String field) {
        return root.shape.types().get(root.shape.fields().indexOf(field));
    }

    /** For each field that holds something which could not be stored, what that is. */
    public Map<String, String> refusals() {
        Map<String, String> refusals = new LinkedHashMap<>();
        if (shapes.stream().anyMatch(shape -> shape.kind() == StateShape.Kind.REFUSED)) {
            fields().forEach(field -> refusalIn(valueOf(field)).ifPresent(what -> refusals.put(field, what)));
        }
        return refusals;
    }

    private static Optional<String> refusalIn(@Nullable Object value) {
        Set<StateNode> seen = new HashSet<>();
        Deque<StateNode> open = new ArrayDeque<>();
        if (value instanceof StateNode start) {
            open.add(start);
        }
        for (StateNode node = open.poll(); node != null; node = open.poll()) {
            if (node.shape.kind() == StateShape.Kind.REFUSED) {
                return Optional.of(node.shape.name());
            }
            for (Object part : node.values) {
                if (part instanceof StateNode child && seen.add(child)) {
                    open.add(child);
                }
            }
        }
        return Optional.empty();
    }

    /** Each field's value as one printable line, shortened where it is long. */
    public Map<String, String> describe() {
        Map<String, String> lines = new LinkedHashMap<>();
        fields().forEach(field -> lines.put(field, StatePrinter.print(valueOf(field))));
        return lines;
    }
}
