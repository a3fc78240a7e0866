package org.simsa.core.state;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Array;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.simsa.spi.Printable;

/** Shows a stored value much as {@code toString} would, without the module's classes. */
final class StatePrinter {
    private static final int LONGEST = 4000;
    private static final int DEEPEST = 12;

    private final StringBuilder text = new StringBuilder();
    private final List<StateNode> enclosing = new ArrayList<>();

    private StatePrinter() {}

    static String print(@Nullable Object value) {
        StatePrinter printer = new StatePrinter();
        try {
            printer.value(value);
        } catch (RuntimeException wrongParts) {
            throw new StateException("the kept state is damaged.");
        }
        return Printable.of(printer.text.toString());
    }

    private void value(@Nullable Object value) {
        if (value instanceof StateNode node) {
            if (enclosing.contains(node) || enclosing.size() == DEEPEST) {
                text.append(enclosing.contains(node) ? "(cycle)" : "...");
            } else {
                enclosing.add(node);
                node(node);
                enclosing.remove(node);
            }
        } else if (value instanceof String string) {
            text.append('"').append(string, 0, Math.min(string.length(), LONGEST));
            text.append(string.length() > LONGEST ? "..." : '"');
        } else {
            text.append(value instanceof ByteBlock block ? block.bytes().length + " bytes" : value);
        }
    }

    private void node(StateNode node) {
        String name = node.shape.name();
        List<@Nullable Object> values = Arrays.asList(node.values);
        switch (node.shape.kind()) {
            case ENUM -> text.append(values.get(0));
            case CLASS, HOST -> text.append('(').append(name).append(')');
            case REFUSED -> text.append("(not kept: ").append(name).append(')');
            case CLIENT -> text.append("Client(" + values.get(1) + ", " + values.get(0) + ")");
            case SERIAL -> text.append(JdkValues.describe(name, (ByteBlock) requireNonNull(values.get(0))));
            case ARRAY -> list(name.length() == 2 ? primitives(name, values.get(0)) : values, false);
            case INITIAL -> list(values.subList(1, values.size()), Boolean.TRUE.equals(values.get(0)));
            case JDK -> jdkValue(JdkTypes.named(name), values);
            case OBJECT, ROOT -> object(node.shape, values);
        }
    }

    private void jdkValue(JdkType type, List<@Nullable Object> values) {
        if (type.name().startsWith("time.")) {
            text.append(type.create().apply(values.toArray()));
        } else if (type.name().matches(".*(Map|Hashtable|List|Set|Queue|Deque|Vector|Stack)")) {
            int head = type.contents() == JdkType.Contents.NONE ? 0 : type.head();
            list(values.subList(head, values.size()), type.name().matches(".*(Map|Hashtable)"));
        } else {
            text.append(type.name());
            list(values, false);
        }
    }

    private void object(StateShape shape, List<@Nullable Object> values) {
        text.append(shape.name().replaceFirst(".*[.$]", "")).append('{');
        for (int i = 0; i < values.size() && hasRoom(i, values.size() - i); i++) {
            text.append(i < shape.fields().size() ? shape.fields().get(i) + "=" : "");
            value(values.get(i));
        }
        text.append('}');
    }

    private void list(List<?> values, boolean pairs) {
        int step = pairs ? 2 : 1;
        text.append(pairs ? '{' : '[');
        for (int i = 0; i < values.size() && hasRoom(i, (values.size() - i) / step); i += step) {
            value(values.get(i));
            if (pairs) {
                text.append('=');
                value(values.get(i + 1));
            }
        }
        text.append(pairs ? '}' : ']');
    }

    /** Writes what goes before the next element, or else how many are left out. */
    private boolean hasRoom(int index, int left) {
        text.append(index == 0 ? "" : ", ");
        boolean room = text.length() < LONGEST;
        text.append(room ? "" : "... " + left + " more");
        return room;
    }

    private static List<Object> primitives(String arrayName, @Nullable Object block) {
        Object array = ((ByteBlock) requireNonNull(block)).toArray(ClassLayout.load(arrayName, null));
        return new AbstractList<>() {
            @Override
            public Object get(int index) {
                return Array.get(array, index);
            }

            @Override
            public int size() {
                return Array.getLength(array);
            }
        };
    }
}
