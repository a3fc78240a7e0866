package org.simsa.core.typed;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** A list's patch has the size of the change, and not of the list. */
class ListPatchTest {
    @Property(seed = "10")
    void aFewEditsAnywhereTakeNoMoreOperationsThanThat(@ForAll long seed) {
        Random random = new Random(seed);
        int kinds = List.of(2, 6, 1_000_000).get(random.nextInt(3));
        Supplier<Object> element = () -> "line " + random.nextInt(kinds);
        List<Object> before =
                Stream.generate(element).limit(100 + random.nextInt(200)).toList();
        List<Object> after = new ArrayList<>(before);
        int edits = random.nextInt(9);
        for (int i = 0; i < edits; i++) {
            if (random.nextBoolean()) {
                after.add(random.nextBoolean() ? after.size() : random.nextInt(after.size()), element.get());
            } else {
                after.remove(random.nextBoolean() ? 0 : random.nextInt(after.size()));
            }
        }
        List<Map<String, Object>> patch = patchOf(before, after);
        assertThat(patch)
                .hasSizeLessThanOrEqualTo(edits)
                .noneMatch(step -> step.get("path").equals("/list"));
        assertThat(applied(before, patch)).isEqualTo(after);
    }

    @Property(seed = "10")
    void anyListBecomesAnyOther(@ForAll long seed) {
        Random random = new Random(seed);
        // The first two have one hash code.
        Supplier<List<Object>> list = () -> random.ints(random.nextInt(random.nextInt(50) == 0 ? 3000 : 12), 0, 4)
                .<Object>mapToObj(List.of("Aa", "BB", "c".repeat(200), "d".repeat(200))::get)
                .toList();
        List<Object> before = list.get();
        List<Object> after = list.get();
        assertThat(applied(before, patchOf(before, after))).isEqualTo(after);
    }

    @Example
    void aWindowThatMovesOnLosesItsFirstLineAndGetsALast() {
        List<Object> lines =
                IntStream.range(0, 51).<Object>mapToObj(i -> "line " + i).toList();
        assertThat(JsonText.write(patchOf(lines.subList(0, 50), lines.subList(1, 51)))
                        .text())
                .isEqualTo("""
                        [{"op":"remove","path":"/list/0"},{"op":"add","path":"/list/49","value":"line 50"}]""");
    }

    private static List<Map<String, Object>> patchOf(List<Object> before, List<Object> after) {
        return JsonPatch.between(Map.of("list", before), Map.of("list", after));
    }

    private static List<?> applied(List<Object> before, List<Map<String, Object>> patch) {
        List<Object> list = new ArrayList<>(before);
        for (Map<String, Object> step : patch) {
            if (step.get("path").equals("/list")) {
                return (List<?>) step.get("value");
            }
            int index = Integer.parseInt(step.get("path").toString().substring("/list/".length()));
            if (!step.get("op").equals("add")) {
                list.remove(index);
            }
            if (!step.get("op").equals("remove")) {
                list.add(index, step.get("value"));
            }
        }
        return list;
    }
}
