package org.simsa.core.state;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.simsa.core.state.bytes.ByteBlock;
import org.simsa.core.state.bytes.StateException;
import org.simsa.core.state.bytes.StateShape;
import org.simsa.core.state.types.ClassLayout;
import org.simsa.core.state.types.JdkTypes;
import org.simsa.core.state.types.JdkValues;
import org.simsa.spi.Printable;

/** Shows a stored value much as {@code toString} would, without the module's classes. */
final class StatePrinter {
    /** Roughly the most characters for a kept field. */
    static final int LINE = 4000;

    private static final int DEEPEST = 12;

    private final StringBuilder text = new StringBuilder();
    private final List<NodeReader.Link> enclosing = new ArrayList<>();
    private final StoredState state;
    private final int longest;

    private StatePrinter(StoredState state, int longest) {
        this.state = state;
        this.longest = longest;
    }

    static String print(StoredState state, @Nullable Object value, int longest) {
        StatePrinter printer = new StatePrinter(state, longest);
        try {
            printer.value(value);
        } catch (RuntimeException wrongParts) {
            throw StateException.damaged();
        }
        return Printable.of(printer.text.toString());
    }

    private void value(@Nullable Object value) {
        if (value instanceof NodeReader.Link link) {
            if (enclosing.contains(link) || enclosing.size() == DEEPEST) {
                text.append(enclosing.contains(link) ? "(cycle)" : "...");
            } else {
                enclosing.add(link);
                node(state.open(link.node()));
                enclosing.remove(link);
            }
        } else if (value instanceof String string) {
            text.append('"').append(string, 0, Math.min(string.length(), longest));
            text.append(string.length() > longest ? "..." : '"');
        } else {
            text.append(value instanceof ByteBlock block ? block.length() + " bytes" : value);
        }
    }

    private void node(NodeReader node) {
        String name = node.shape.name();
        switch (node.shape.kind()) {
            case ENUM -> text.append(node.next());
            case CLASS, HOST -> text.append('(').append(name).append(')');
            case REFUSED -> text.append("(not kept: ").append(name).append(')');
            case CLIENT -> {
                StoredClient client = StoredClient.of(node);
                text.append("Client(" + client.name() + ", " + client.shownId() + ")");
            }
            case SERIAL -> text.append(JdkValues.describe(name, (ByteBlock) requireNonNull(node.next())));
            case OBJECT, ROOT -> object(node);
            case ARRAY, INITIAL, JDK -> container(node, name);
        }
    }

    private void container(NodeReader node, String name) {
        StoredElements elements = StoredElements.of(state.open(node.node));
        if (node.shape.kind() == StateShape.Kind.ARRAY && name.length() == 2) {
            Class<?> type = ClassLayout.load(name, null);
            ByteBlock block = (ByteBlock) requireNonNull(node.next());
            list(block.length() / ByteBlock.width(type), index -> block.element(type, index), false);
        } else if (elements.present()) {
            node.skip(elements.first());
            list(node.count - node.done, index -> node.next(), elements.pairs());
        } else if (name.startsWith("time.")) {
            Object[] parts = Stream.generate(node::next).limit(node.count).toArray();
            text.append(JdkTypes.named(name).create().apply(parts));
        } else if (name.startsWith("String")) {
            value(node.next());
        } else {
            text.append(name);
            list(node.count, index -> node.next(), false);
        }
    }

    private void object(NodeReader node) {
        List<String> fields = node.shape.fields();
        text.append(node.shape.name().replaceFirst(".*[.$]", "")).append('{');
        for (int i = 0; i < node.count && hasRoom(i, node.count - i); i++) {
            text.append(i < fields.size() ? fields.get(i) + "=" : "");
            value(node.next());
        }
        text.append('}');
    }

    /** @param values is asked for each index in turn */
    private void list(int count, IntFunction<@Nullable Object> values, boolean pairs) {
        int step = pairs ? 2 : 1;
        text.append(pairs ? '{' : '[');
        for (int i = 0; i < count && hasRoom(i, (count - i) / step); i += step) {
            value(values.apply(i));
            if (pairs) {
                text.append('=');
                value(values.apply(i + 1));
            }
        }
        text.append(pairs ? '}' : ']');
    }

    /** Writes what goes before the next element, or else how many are left out. */
    private boolean hasRoom(int index, int left) {
        text.append(index == 0 ? "" : ", ");
        boolean room = text.length() < longest;
        text.append(room ? "" : "... " + left + " more");
        return room;
    }
}
