package org.simsa.core.state;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.simsa.core.state.bytes.ByteBlock;
import org.simsa.core.state.bytes.Ints;
import org.simsa.core.state.bytes.ShortStrings;
import org.simsa.core.state.bytes.StateBytes;
import org.simsa.core.state.bytes.StateException;
import org.simsa.core.state.bytes.StateOutput;
import org.simsa.core.state.bytes.StateShape;
import org.simsa.spi.guard.Copying;
import org.simsa.spi.guard.HeapWatch;

/**
 * Kept state that can be read but has not been built. It knows where each stored object starts, and reads that again
 * when it is needed, so it takes 4 bytes for each. It loads none of the module's classes. Beside the module's fields it
 * holds the server's own entries, whose names are in angle brackets.
 */
public final class StoredState {
    final ByteBuffer bytes;
    final Ints starts = new Ints();
    final List<StateShape> shapes = new ArrayList<>();

    /** For each shape, where its spelling starts and where it ends. */
    final Ints shapeBounds = new Ints();

    /** The nodes that more than one value refers to. */
    final BitSet shared = new BitSet();

    /** The nodes that refer to others. */
    final BitSet linking = new BitSet();

    /** For reading short strings. */
    final byte[] scratch = new byte[ShortStrings.LONGEST];

    final ShortStrings strings = new ShortStrings();

    private StoredState(ByteBuffer bytes) {
        this.bytes = bytes;
    }

    /** False for a snapshot that a module wrote itself. */
    public static boolean isStoredForm(StateBytes bytes) {
        return bytes.size() > StateOutput.MAGIC.length && bytes.startsWith(StateOutput.MAGIC);
    }

    /** @throws StateException if the bytes are damaged, or of a newer format */
    public static StoredState read(StateBytes bytes) {
        StoredState state = new StoredState(bytes.buffer());
        try (Copying copying = new Copying(HeapWatch.BRIEFLY)) {
            state.findNodes(copying);
        } catch (IndexOutOfBoundsException damaged) {
            throw StateException.damaged();
        } catch (Copying.NoRoom full) {
            throw StateException.noRoom("to read its state");
        }
        return state;
    }

    /** Nodes are numbered in the order in which they are first referred to. */
    private void findNodes(Copying copying) {
        NodeReader reader = new NodeReader(this, StateOutput.MAGIC.length);
        long format = reader.number();
        if (format != StateOutput.FORMAT) {
            throw new StateException("the kept state has format " + format + ", from a newer release of SIMSA.");
        }
        for (int node = 0, last = 0; node <= last; node++) {
            copying.step(Integer.BYTES);
            starts.add(reader.position);
            if (reader.number() == shapes.size()) {
                shapeBounds.add(reader.position);
                shapes.add(reader.spelledShape());
                shapeBounds.add(reader.position);
            }
            Objects.checkIndex(reader.open(node).shape.fields().size(), reader.count + 1);
            while (reader.hasNext()) {
                int link = Objects.checkIndex(reader.nextLink(), last + 2);
                if (link != NodeReader.NO_LINK) {
                    linking.set(node);
                }
                if (link > last) {
                    last = link;
                } else if (link != NodeReader.NO_LINK) {
                    shared.set(link);
                }
            }
        }
    }

    NodeReader open(int node) {
        return new NodeReader(this, 0).open(node);
    }

    StateShape root() {
        return shapes.get(0);
    }

    StateSize size() {
        return new StateSize(starts.size(), bytes.limit());
    }

    public boolean has(String entry) {
        return root().fields().contains(entry);
    }

    /** One of the server's own entries, which is needed before the fields can be built. */
    public Optional<byte[]> bytesOf(String entry) {
        if (!has(entry)) {
            return Optional.empty();
        }
        if (valueOf(entry) instanceof NodeReader.Link link && open(link.node()).next() instanceof ByteBlock block) {
            return Optional.of(block.bytes());
        }
        throw StateException.damaged();
    }

    /** The names of the module's own fields. */
    public List<String> fields() {
        return root().fields().stream().filter(name -> !name.startsWith("<")).toList();
    }

    @Nullable
    Object valueOf(String name) {
        return open(0).skip(root().fields().indexOf(name)).next();
    }

    String typeOf(String field) {
        return root().types().get(root().fields().indexOf(field));
    }

    /** Whether the field holds the context, the store or the like. */
    public boolean holdsHostObject(String field) {
        return valueOf(field) instanceof NodeReader.Link link
                && open(link.node()).shape.kind() == StateShape.Kind.HOST;
    }

    /** For each field that holds something which could not be stored, what that is and where. */
    public Map<String, String> refusals() {
        Map<String, String> refusals = new LinkedHashMap<>();
        if (shapes.stream().anyMatch(shape -> shape.kind() == StateShape.Kind.REFUSED)) {
            for (String field : fields()) {
                StatePath.find(this, field, node -> node.shape.kind() == StateShape.Kind.REFUSED)
                        .ifPresent(path ->
                                refusals.put(field, open(path.node()).shape.name() + path.holder() + path.way()));
            }
        }
        return refusals;
    }

    /** Each field's value as one printable line, shortened where it is long. */
    public Map<String, String> describe() {
        Map<String, String> lines = new LinkedHashMap<>();
        fields().forEach(field -> lines.put(field, StatePrinter.print(this, valueOf(field), StatePrinter.LINE)));
        return lines;
    }
}
