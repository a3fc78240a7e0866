package org.simsa.core.typed;

import java.util.List;

/** Writes the way to a value as Java would, such as {@code .moves[2].x}, for an error message. */
final class JsonPath {
    /** A map's key. Any other step is a field's name or an index. */
    record Key(String name) {}

    static final String NO_STEP = "";

    private static final int STEPS_AT_EACH_END = 8;

    private JsonPath() {}

    static String of(List<?> steps) {
        StringBuilder path = new StringBuilder();
        for (int i = 0; i < steps.size(); i++) {
            if (i < STEPS_AT_EACH_END || i >= steps.size() - STEPS_AT_EACH_END) {
                path.append(of(steps.get(i)));
            } else if (i == STEPS_AT_EACH_END) {
                path.append(" ... ");
            }
        }
        return path.toString();
    }

    private static String of(Object step) {
        if (step instanceof Key key) {
            return "[" + JsonMismatch.quoted(key.name()) + "]";
        }
        return step instanceof Integer ? "[" + step + "]" : step.equals(NO_STEP) ? "" : "." + step;
    }
}
