package org.simsa.core.state.bytes;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Client;

/**
 * Writes nodes and their values, and numbers the objects that those refer to. It works in batches: in a large state
 * nearly every object is far from the processor's cache, and the processor can wait for many at once only if it is
 * asked for them one straight after another.
 */
public final class NodeWriter {
    private static final int BATCH = 128;

    /** The start of a node, among the values. */
    private record Start(StateShape shape, int values) {}

    private final @Nullable Object[] batch = new Object[BATCH];
    private final int[] hashes = new int[BATCH];
    private final StateOutput out;
    private final ObjectNumbers numbers;
    private final Map<Client, Client> clients = new HashMap<>();
    private int size;

    /** Takes what is read only to fetch it, so that the compiler does not leave the reading out. */
    public int fetched;

    public NodeWriter(StateOutput out, ObjectNumbers numbers) {
        this.out = out;
        this.numbers = numbers;
    }

    public void begin(StateShape shape, int values) {
        value(new Start(shape, values));
    }

    public void value(@Nullable Object value) {
        batch[size++] = value;
        if (size == BATCH) {
            flush();
        }
    }

    /** Writes what has been gathered, and gives the output for a value that is written straight to it. */
    public StateOutput flush() {
        fetchAhead();
        for (int i = 0; i < size; i++) {
            Object value = batch[i];
            if (value instanceof Start start) {
                out.beginNode(start.shape(), start.values());
            } else if (!out.plainValue(value)) {
                Object object = value instanceof Client client
                        ? clients.computeIfAbsent(client, first -> first)
                        : requireNonNull(value);
                out.reference(numbers.numberOf(object));
            }
        }
        size = 0;
        return out;
    }

    private void fetchAhead() {
        int sum = 0;
        for (int i = 0; i < size; i++) {
            sum += batch[i] instanceof String text ? text.length() : 0;
        }
        int objects = 0;
        for (int i = 0; i < size; i++) {
            Object value = batch[i];
            if (!(value == null || value instanceof String || value instanceof Number || value instanceof Start)) {
                hashes[objects++] = ObjectNumbers.hashOf(value);
            }
        }
        for (int i = 0; i < objects; i++) {
            sum += numbers.peek(hashes[i]);
        }
        fetched += sum;
    }
}
