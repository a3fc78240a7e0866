package org.simsa.core.state.bytes;

import java.util.List;

/**
 * What the stored objects of one class have in common. It holds names only, so it can be read without that class.
 *
 * @param fields the names of the first values of each object
 * @param types each field's declared type
 * @param supertypes those that are not the JDK's
 */
public record StateShape(Kind kind, String name, List<String> fields, List<String> types, List<String> supertypes) {
    /** Stored by position, so new kinds go at the end. */
    public enum Kind {
        /** The kept fields. */
        ROOT,
        /** A value for each field, and then the contents if the class extends a collection. */
        OBJECT,
        ENUM,
        /** A value for each element, or one block of bytes for an array of primitives. */
        ARRAY,
        /** The parts that a {@link JdkType} gives. */
        JDK,
        /** A plain value of the JDK's, in Java's serial form. */
        SERIAL,
        /** The contents of the collection that the named field's initialiser makes. */
        INITIAL,
        /** The module, or something that the server gave it. */
        HOST,
        CLIENT,
        CLASS,
        /** Stands for something that cannot be carried. The name says what. */
        REFUSED
    }

    public StateShape(Kind kind, String name) {
        this(kind, name, List.of(), List.of(), List.of());
    }
}
