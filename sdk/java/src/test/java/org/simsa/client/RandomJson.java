package org.simsa.client;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;

/** Plain values that can be changed, with the keys and characters that trouble pointers and escapes. */
final class RandomJson {
    private static final List<String> KEYS = List.of("a", "b", "", "0", "-", "~", "/", "~1", "</_MSG>");
    private static final String CHARACTERS = "a \"\\/\b\n\0<é\u007f\ud83d\ude00";

    private RandomJson() {}

    static String key(Random random) {
        return KEYS.get(random.nextInt(KEYS.size()));
    }

    static Object value(Random random, int depth) {
        return switch (random.nextInt(depth == 0 ? 6 : 12)) {
            case 0 -> null;
            case 1 -> Boolean.valueOf(random.nextBoolean());
            case 2 -> Long.valueOf(random.nextLong() >> random.nextInt(64));
            case 3 -> Double.valueOf(Math.scalb(random.nextGaussian(), random.nextInt(200) - 100));
            case 4 -> new BigInteger(70, random).setBit(63);
            case 5 -> text(random);
            case 6, 7, 8 -> map(random, depth);
            default -> list(random, depth);
        };
    }

    static Map<String, Object> map(Random random, int depth) {
        Map<String, Object> members = new LinkedHashMap<>();
        random.ints(random.nextInt(5)).forEach(each -> members.put(key(random), value(random, depth - 1)));
        return members;
    }

    private static List<Object> list(Random random, int depth) {
        List<Object> items = new ArrayList<>();
        random.ints(random.nextInt(5)).forEach(each -> items.add(value(random, depth - 1)));
        return items;
    }

    private static String text(Random random) {
        StringBuilder text = new StringBuilder();
        random.ints(random.nextInt(6), 0, CHARACTERS.length()).forEach(at -> text.append(CHARACTERS.charAt(at)));
        return text.toString();
    }
}
