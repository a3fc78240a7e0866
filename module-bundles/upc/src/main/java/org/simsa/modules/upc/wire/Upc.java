package org.simsa.modules.upc.wire;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.simsa.common.hosted.HeapShare;

/** One message. */
public record Upc(UpcMessageId kind, List<String> arguments) {
    /** UPC has no message for a complaint, so it travels as a u7 of this name. */
    public static Upc complaint(String reason) {
        return UpcMessageId.RECEIVE_MESSAGE.with("UPC_ERROR", 2, "", "", reason);
    }

    /** The fields of an argument that is a list. Empty fields count, but an empty argument has none. */
    public static List<String> split(String list) {
        if (list.length() >= HeapShare.MOST_PARTS
                && list.chars().filter(c -> c == '|').count() >= HeapShare.MOST_PARTS) {
            throw new Refused(
                    "A list may have " + HeapShare.MOST_PARTS + " fields with this heap (-Xmx in JAVA_OPTS).");
        }
        return list.isEmpty() ? List.of() : List.of(list.split("\\|", -1));
    }

    public static String join(Stream<?> fields) {
        return fields.map(Object::toString).collect(Collectors.joining("|"));
    }

    public static int number(String text, String what) {
        try {
            return Integer.parseInt(text.strip());
        } catch (NumberFormatException notANumber) {
            throw new Refused(what + " must be a whole number.");
        }
    }

    /** Clients leave trailing arguments out, so a missing one is empty. */
    public String at(int index) {
        return index < arguments.size() ? arguments.get(index) : "";
    }

    public boolean isTrue(int index) {
        return at(index).equals("true");
    }

    public List<String> from(int index) {
        return arguments.subList(Math.min(index, arguments.size()), arguments.size());
    }

    /** The same kind of message with only these arguments. */
    public Upc keeping(int... indexes) {
        return new Upc(kind, IntStream.of(indexes).mapToObj(this::at).toList());
    }
}
