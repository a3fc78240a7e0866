package org.simsa.modules.upc.messaging;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.simsa.modules.upc.state.Attribute;
import org.simsa.modules.upc.state.UpcSession;
import org.simsa.modules.upc.wire.ArgumentEscaping;
import org.simsa.modules.upc.wire.Cursor;
import org.simsa.modules.upc.wire.Refused;

/** Reads the filter argument of u1, u2 and u57 into a test of a recipient's attributes. */
final class Filters {
    /** This bounds the depth too. */
    private static final int MOST_PARTS = 64;

    private static final int LONGEST_TAG = 512;
    private static final Pattern TAG_ATTRIBUTE = Pattern.compile("\\b(\\w)\\s*=\\s*[\"']([^\"']*)[\"']");
    private static final Pattern NUMBER = Pattern.compile("-?(\\d{1,64}(\\.\\d{0,64})?|\\.\\d{1,64})");

    private final Cursor cursor;
    private final ArgumentEscaping markup;
    private int parts;

    private Filters(String text, ArgumentEscaping markup) {
        this.markup = markup;
        cursor = new Cursor(text, "a filter");
    }

    static Predicate<UpcSession> parse(String text, ArgumentEscaping markup) {
        Filters parser = new Filters(text, markup);
        Predicate<UpcSession> all = session -> true;
        while (!parser.cursor.atEnd()) {
            all = all.and(parser.part());
        }
        return all;
    }

    private Predicate<UpcSession> part() {
        Refused.unless(++parts <= MOST_PARTS, "A filter may have " + MOST_PARTS + " parts.");
        if (cursor.take("<filters>")) {
            return group("</filters>", true);
        }
        if (cursor.take("<and>")) {
            return group("</and>", true);
        }
        if (cursor.take("<or>")) {
            return group("</or>", false);
        }
        if (cursor.take("<f")) {
            String tag = cursor.until(">");
            Refused.unless(attributes(tag).getOrDefault("t", "A").equals("A"), "The only type of filter is t=\"A\".");
            return tag.endsWith("/") ? session -> true : group("</f>", true);
        }
        cursor.expect("<a");
        return comparison(attributes(cursor.until(">")));
    }

    private Predicate<UpcSession> group(String closing, boolean needsAll) {
        List<Predicate<UpcSession>> tests = new ArrayList<>();
        while (!cursor.take(closing)) {
            tests.add(part());
        }
        return needsAll
                ? session -> tests.stream().allMatch(test -> test.test(session))
                : session -> tests.stream().anyMatch(test -> test.test(session));
    }

    private Predicate<UpcSession> comparison(Map<String, String> tag) {
        String named = tag.get("n");
        String name = named != null ? named : element("n");
        String wanted = named != null ? cursor.content(markup) : element("v");
        cursor.expect("</a>");
        String operator = tag.getOrDefault("c", "");
        Predicate<String> holds = switch (operator) {
            case "eq", "ne" -> wanted::equals;
            case "gt" -> ordered(wanted, order -> order > 0);
            case "ge" -> ordered(wanted, order -> order >= 0);
            case "lt" -> ordered(wanted, order -> order < 0);
            case "le" -> ordered(wanted, order -> order <= 0);
            default -> throw new Refused("A filter compares with eq, ne, gt, ge, lt or le.");
        };
        Predicate<UpcSession> test = session -> session.allAttributes()
                .filter(each -> hasFullName(each, name))
                .map(Attribute::value)
                .anyMatch(holds);
        return operator.equals("ne") ? test.negate() : test;
    }

    private static boolean hasFullName(Attribute attribute, String name) {
        return name.endsWith(attribute.name())
                && name.equals(
                        attribute.scope().isEmpty() ? attribute.name() : attribute.scope() + "." + attribute.name());
    }

    private static Predicate<String> ordered(String wanted, IntPredicate order) {
        if (!NUMBER.matcher(wanted).matches()) {
            return value -> false;
        }
        BigDecimal bound = new BigDecimal(wanted);
        return value -> NUMBER.matcher(value).matches() && order.test(new BigDecimal(value).compareTo(bound));
    }

    private String element(String name) {
        cursor.expect("<" + name + ">");
        String content = cursor.content(markup);
        cursor.expect("</" + name + ">");
        return content;
    }

    private static Map<String, String> attributes(String tag) {
        Refused.unless(tag.length() <= LONGEST_TAG, "A filter's tag may have " + LONGEST_TAG + " characters.");
        return TAG_ATTRIBUTE
                .matcher(tag)
                .results()
                .collect(Collectors.toMap(each -> each.group(1), each -> each.group(2), (first, second) -> first));
    }
}
