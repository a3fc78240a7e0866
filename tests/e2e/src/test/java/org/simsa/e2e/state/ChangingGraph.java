package org.simsa.e2e.state;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Date;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.simsa.api.Client;
import org.simsa.api.Keep;
import org.simsa.api.ModuleInfo;
import org.simsa.api.On;
import org.simsa.api.Rooms;
import org.simsa.api.Shared;
import org.simsa.api.TypedModule;

/**
 * A module whose state changes by seeded steps. It checks itself against a second object that takes the same steps and
 * is never swapped or stored. The tests also deploy this file.
 */
@ModuleInfo(name = "ChangingGraph")
@Rooms(size = 8)
public class ChangingGraph implements TypedModule {
    private static final List<String> KEYS = List.of("a", "b", "", "x/y", "~0", "-", "0", "__proto__", "é");

    enum Colour {
        RED,
        GREEN
    }

    record Pair(Object left, Object right) {}

    static class Box {
        Object content;
    }

    /** Objects may be in it twice, but not in a cycle. */
    @Shared
    Map<String, Object> shown = new TreeMap<>();

    /** Every container so far. One holds only earlier ones, so JSON meets no cycle. */
    @Keep
    List<Object> containers = new ArrayList<>();

    /** Each may hold anything, also the list itself. */
    @Keep
    List<Box> hidden = new LinkedList<>();

    @On
    void change(Client from, long seed) {
        Random random = new Random(seed);
        for (int i = random.nextInt(4); i >= 0; i--) {
            switch (containers.isEmpty() ? 0 : random.nextInt(10)) {
                case 0 -> containers.add(container(random));
                case 1, 2 -> shown.put(pick(KEYS, random), value(random, containers.size()));
                case 3 -> hide(random);
                default -> edit(random.nextInt(containers.size()), random);
            }
        }
    }

    /** The JSON that clients should hold after these steps. It throws if the kept fields are not as they should be. */
    @On
    String check(Client from, List<Long> seeds) {
        ChangingGraph model = new ChangingGraph();
        seeds.forEach(seed -> model.change(from, seed));
        if (!model.toString().equals(toString())) {
            throw new IllegalStateException("Expected " + model + " but has " + this);
        }
        return json(Map.of("shown", model.shown));
    }

    private static <T> T pick(List<T> all, Random random) {
        return all.get(random.nextInt(all.size()));
    }

    private static Object container(Random random) {
        return pick(
                List.of(
                        new ArrayList<>(),
                        new LinkedList<>(),
                        new LinkedHashMap<>(),
                        new TreeMap<>(),
                        new Box(),
                        new Object[3],
                        Collections.synchronizedList(new ArrayList<>())),
                random);
    }

    private Object value(Random random, int earlier) {
        return switch (random.nextInt(earlier == 0 ? 8 : 12)) {
            case 0 -> null;
            case 1 -> random.nextBoolean();
            case 2, 3 -> random.nextInt(4);
            case 4 -> random.nextInt(99) + 0.5;
            case 5 -> pick(KEYS, random).repeat(random.nextInt(2) * 40 + 1);
            case 6 -> Colour.values()[random.nextInt(2)];
            case 7 -> new Date(1000L * random.nextInt(1 << 30));
            case 8 -> new Pair(value(random, 0), value(random, earlier));
            case 9 -> viewOf(containers.get(random.nextInt(earlier)), random);
            default -> containers.get(random.nextInt(earlier));
        };
    }

    private static Object viewOf(Object container, Random random) {
        if (container instanceof Map<?, ?> map) {
            return pick(List.of(map.keySet(), map.values(), Collections.unmodifiableMap(map)), random);
        }
        return container instanceof List<?> list ? Collections.unmodifiableList(list) : container;
    }

    @SuppressWarnings("unchecked")
    private void edit(int index, Random random) {
        Object container = containers.get(index);
        // Few levels, since JSON repeats what is shared.
        Object value = value(random, Math.min(index, 4));
        if (container instanceof Box box) {
            box.content = value;
        } else if (container instanceof Object[] array) {
            array[random.nextInt(array.length)] = value;
        } else if (container instanceof Map<?, ?>) {
            ((Map<String, Object>) container).put(pick(KEYS, random), value);
            ((Map<String, Object>) container).remove(pick(KEYS, random));
        } else {
            List<Object> list = (List<Object>) container;
            list.add(random.nextInt(list.size() + 1), value);
            if (list.size() > 6 || random.nextInt(4) == 0) {
                list.remove(random.nextBoolean() ? 0 : random.nextInt(list.size()));
            }
            Collections.rotate(list, random.nextInt(8) / 7);
        }
    }

    private void hide(Random random) {
        hidden.add(new Box());
        pick(hidden, random).content =
                pick(List.of(hidden, pick(hidden, random), pick(containers, random), new Pair(hidden, shown)), random);
    }

    /** The members of an object, a map or a list; null for a plain value. */
    private static Map<?, ?> partsOf(Object value) {
        Map<Object, Object> parts = new LinkedHashMap<>();
        if (value instanceof Map<?, ?> map) {
            parts.putAll(map);
        } else if (value instanceof Collection<?> all) {
            all.forEach(element -> parts.put(parts.size(), element));
        } else if (value instanceof Object[] array) {
            return partsOf(Arrays.asList(array));
        } else if (value instanceof Box box) {
            parts.put("content", box.content);
        } else if (value instanceof Pair pair) {
            parts.put("left", pair.left());
            parts.put("right", pair.right());
        } else {
            return null;
        }
        return parts;
    }

    private static String json(Object value) {
        Map<?, ?> parts = partsOf(value);
        if (parts == null) {
            boolean bare = value == null || value instanceof Number || value instanceof Boolean;
            return bare ? "" + value : "\"" + (value instanceof Date date ? date.toInstant() : value) + "\"";
        }
        boolean list = value instanceof Collection<?> || value instanceof Object[];
        return parts.entrySet().stream()
                .map(part -> (list ? "" : json(part.getKey()) + ":") + json(part.getValue()))
                .collect(Collectors.joining(",", list ? "[" : "{", list ? "]" : "}"));
    }

    /** Shows classes, values, order, and which objects are the same one. */
    @Override
    public String toString() {
        return describe(List.of(shown, containers, hidden), new IdentityHashMap<>());
    }

    private static String describe(Object value, Map<Object, Integer> seen) {
        Map<?, ?> parts = partsOf(value);
        if (parts == null) {
            return (value == null ? "" : value.getClass().getSimpleName()) + json(value);
        }
        if (seen.putIfAbsent(value, seen.size()) != null) {
            return "#" + seen.get(value);
        }
        StringBuilder text = new StringBuilder(value.getClass().getSimpleName()).append('(');
        parts.forEach((key, part) ->
                text.append(key).append('=').append(describe(part, seen)).append(' '));
        return text.append(')').toString();
    }
}
