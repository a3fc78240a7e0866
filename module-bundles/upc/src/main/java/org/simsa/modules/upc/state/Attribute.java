package org.simsa.modules.upc.state;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.simsa.common.hosted.HeapShare;
import org.simsa.common.hosted.StateReader;
import org.simsa.common.hosted.StateWriter;

/**
 * A named value of a client, an account or a room.
 *
 * @param scope a room's id, or empty for a global attribute and for a room's own
 * @param setter the id of the client that set it, or 0
 */
public record Attribute(String scope, String name, String value, int options, int setter) {
    public static final int SHARED = 4;
    public static final int PERSISTENT = 8;
    public static final int UNIQUE = 16;
    public static final int IMMUTABLE = 32;
    public static final int SERVER_ONLY = 64;
    public static final int EVALUATE = 256;

    /** The record, its key and its entry in a map. */
    static final int OVERHEAD_BYTES = 128;

    /** The same form serves a snapshot and the store. */
    public static StateWriter writeAll(StateWriter out, Stream<Attribute> attributes) {
        return out.each(attributes.toList(), each -> {
            out.text(each.scope).text(each.name).text(each.value);
            out.number(each.options).number(each.setter);
        });
    }

    public static void readAll(StateReader in, Consumer<Attribute> taker) {
        in.each(() -> taker.accept(new Attribute(in.text(), in.text(), in.text(), in.number(), in.number())));
    }

    /**
     * The global triples, and then for each other scope its room id and its triples. Only an owner sees those that are
     * not shared.
     */
    public static List<String> byScope(Stream<Attribute> attributes, boolean forOwner) {
        Map<String, String> scopes = new LinkedHashMap<>();
        scopes.put("", "");
        scopes.putAll(attributes
                .filter(each -> forOwner || each.is(SHARED))
                .collect(Collectors.groupingBy(
                        Attribute::scope,
                        LinkedHashMap::new,
                        Collectors.mapping(Attribute::triple, Collectors.joining("|")))));
        return scopes.entrySet().stream()
                .flatMap(scope -> Stream.of(scope.getKey(), scope.getValue()))
                .skip(1)
                .toList();
    }

    public boolean is(int option) {
        return (options & option) != 0;
    }

    public String pair() {
        return name + "|" + value;
    }

    public String triple() {
        return pair() + "|" + options;
    }

    long bytes() {
        return OVERHEAD_BYTES + HeapShare.bytesOf(scope) + HeapShare.bytesOf(name) + HeapShare.bytesOf(value);
    }

    int length() {
        return scope.length() + name.length() + value.length();
    }
}
