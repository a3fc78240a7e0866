package org.simsa.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class StatePatchTest {
    @Test
    void itPassesTheCasesOfTheOtherLibraries() throws IOException {
        List<?> cases = (List<?>) PlainJson.parse(Files.readString(Path.of("../../tests/data/patch-cases.json")));
        assertThat(cases).hasSizeGreaterThan(40).allSatisfy(each -> {
            List<?> row = (List<?>) each;
            if ("refused".equals(row.get(2))) {
                assertThatIllegalArgumentException().isThrownBy(() -> StatePatch.apply(row.get(0), row.get(1)));
            } else {
                // The cases do not tell 1 from 1.0.
                Object result = PlainJson.parse(PlainJson.write(StatePatch.apply(row.get(0), row.get(1)))
                        .replace(".0", ""));
                assertThat(result).isEqualTo(row.get(2));
            }
        });
    }

    @Test
    void theResultCannotBeChangedAndSharesWhatThePatchLeftAlone() {
        Map<?, ?> before = (Map<?, ?>) PlainJson.parse("{\"a\":[1],\"b\":[2]}");
        Map<?, ?> after =
                (Map<?, ?>) StatePatch.apply(before, List.of(Map.of("op", "add", "path", "/a/0", "value", 0)));
        assertThat(after.get("b")).isSameAs(before.get("b"));
        assertThatThrownBy(after::clear).isInstanceOf(UnsupportedOperationException.class);
        assertThatThrownBy(((List<?>) after.get("a"))::clear).isInstanceOf(UnsupportedOperationException.class);
    }

    @Property(seed = "6902", tries = 500)
    void aPatchDoesWhatItsEditsDoInPlaceAndNoEarlierStateChanges(@ForAll long seed) {
        Random random = new Random(seed);
        Map<String, Object> model = RandomJson.map(random, 4);
        Object state = PlainJson.parse(PlainJson.write(model));
        for (int round = 0; round < 4; round++) {
            Object earlier = state;
            Object earlierModel = deepCopy(model);
            List<Object> patch = new ArrayList<>();
            random.ints(random.nextInt(10)).forEach(each -> patch.add(edit(model, random)));
            state = StatePatch.apply(earlier, PlainJson.parse(PlainJson.write(patch)));
            assertThat(state).isEqualTo(model);

            patch.add(Map.of("op", "remove", "path", "/absent"));
            assertThatIllegalArgumentException()
                    .isThrownBy(() -> StatePatch.apply(earlier, patch))
                    .withMessage("cannot remove '/absent' in a patch: there is no member 'absent'");
            assertThat(earlier).isEqualTo(earlierModel);
        }
    }

    /** A place in the model, which is changed by plain Java. */
    @SuppressWarnings("unchecked")
    private record Place(Object parent, Object key, String pointer) {
        static Place within(Object parent, String above, Random random) {
            Object key = parent instanceof List<?> items ? random.nextInt(items.size() + 1) : RandomJson.key(random);
            Place place = new Place(
                    parent, key, above + "/" + key.toString().replace("~", "~0").replace("/", "~1"));
            Object child = place.exists() ? place.get() : null;
            boolean deeper = (child instanceof Map<?, ?> || child instanceof List<?>) && random.nextInt(4) > 0;
            return deeper ? within(child, place.pointer, random) : place;
        }

        boolean exists() {
            return parent instanceof List<?> items ? (int) key < items.size() : ((Map<?, ?>) parent).containsKey(key);
        }

        Object get() {
            return parent instanceof List<?> items ? items.get((int) key) : ((Map<?, ?>) parent).get(key);
        }

        Object remove() {
            return parent instanceof List<?> items ? items.remove((int) key) : ((Map<?, ?>) parent).remove(key);
        }

        void add(Object value) {
            if (parent instanceof List<?>) {
                ((List<Object>) parent).add((int) key, deepCopy(value));
            } else {
                ((Map<Object, Object>) parent).put(key, deepCopy(value));
            }
        }
    }

    /** Changes the model, and returns the operation that says so. */
    private static Map<String, Object> edit(Object model, Random random) {
        Place place = Place.within(model, "", random);
        Object value = RandomJson.value(random, 2);
        String op = place.exists()
                ? List.of("add", "remove", "replace", "copy", "move").get(random.nextInt(5))
                : "add";
        Map<String, Object> operation = new HashMap<>(Map.of("op", op, "path", place.pointer));
        if (op.equals("copy") || op.equals("move")) {
            Object taken = op.equals("copy") ? place.get() : place.remove();
            Place to = Place.within(model, "", random);
            while (op.equals("move") && to.pointer.startsWith(place.pointer + "/")) {
                to = Place.within(model, "", random);
            }
            to.add(taken);
            operation.putAll(Map.of("from", place.pointer, "path", to.pointer));
            return operation;
        }
        if (!op.equals("add")) {
            place.remove();
        }
        if (!op.equals("remove")) {
            place.add(value);
            operation.put("value", value);
        }
        return operation;
    }

    private static Object deepCopy(Object value) {
        if (value instanceof Map<?, ?> members) {
            Map<Object, Object> copy = new LinkedHashMap<>();
            members.forEach((key, member) -> copy.put(key, deepCopy(member)));
            return copy;
        }
        return value instanceof List<?> items
                ? new ArrayList<>(items.stream().map(StatePatchTest::deepCopy).toList())
                : value;
    }
}
