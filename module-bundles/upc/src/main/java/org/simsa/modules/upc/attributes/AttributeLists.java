package org.simsa.modules.upc.attributes;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.simsa.modules.upc.state.Attribute;
import org.simsa.modules.upc.state.UpcSession;
import org.simsa.modules.upc.wire.Upc;

/** Attributes as the arguments of snapshots. Only an owner sees those that are not shared. */
public final class AttributeLists {
    private AttributeLists() {}

    public static String sharedTriples(UpcSession owner, String scope) {
        return Upc.join(owner.allAttributes()
                .filter(each -> each.is(Attribute.SHARED) && each.scope().equals(scope))
                .map(Attribute::triple));
    }

    /** The global triples, and then for each other scope its room id and its triples. */
    public static List<String> byScope(Stream<Attribute> attributes, boolean forOwner) {
        Map<String, List<String>> scopes = new LinkedHashMap<>();
        scopes.put("", new ArrayList<>());
        attributes
                .filter(each -> forOwner || each.is(Attribute.SHARED))
                .forEach(each -> scopes.computeIfAbsent(each.scope(), scope -> new ArrayList<>())
                        .add(each.triple()));
        return scopes.entrySet().stream()
                .flatMap(scope -> Stream.of(scope.getKey(), Upc.join(scope.getValue().stream())))
                .skip(1)
                .toList();
    }
}
