package org.simsa.forms;

import java.util.Map;
import java.util.stream.Stream;

/** A part of a {@link Form}. */
public abstract sealed class Element permits Field, Group {
    Element() {}

    abstract Map<String, Object> toJson();

    abstract Stream<Field> fields();
}
