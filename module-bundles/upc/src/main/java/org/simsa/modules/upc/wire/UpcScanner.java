package org.simsa.modules.upc.wire;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the messages of one transmission, in linear time. Real clients send bare ampersands, so this is not XML. */
public final class UpcScanner {
    public static final int MOST_ARGUMENTS = 1024;

    private static final Pattern ENTITY = Pattern.compile("&(lt|gt|amp|quot|apos|#[0-9]{1,7}|#x[0-9a-fA-F]{1,6});");

    private final String text;
    private final Cursor cursor;

    public UpcScanner(String text) {
        this.text = text;
        this.cursor = new Cursor(text, "a UPC message");
    }

    public boolean hasNext() {
        return !cursor.atEnd();
    }

    /** What has not been read yet. */
    public String rest() {
        return text.substring(cursor.position());
    }

    /** @throws Refused if what follows is no message */
    public Upc next(ArgumentEscaping markup) {
        if (cursor.take("<?xml")) {
            cursor.until("?>");
        }
        cursor.expect("<U>");
        cursor.expect("<M>");
        UpcMessageId kind =
                UpcMessageId.of(cursor.content(ArgumentEscaping.LITERAL).strip());
        cursor.expect("</M>");
        List<String> arguments = new ArrayList<>();
        if (!cursor.take("<L/>") && cursor.take("<L>")) {
            while (!cursor.take("</L>")) {
                Refused.unless(
                        arguments.size() < MOST_ARGUMENTS, "A message may have " + MOST_ARGUMENTS + " arguments.");
                arguments.add(cursor.take("<A/>") ? "" : argument(markup));
            }
        }
        cursor.expect("</U>");
        return new Upc(kind, arguments);
    }

    private String argument(ArgumentEscaping markup) {
        cursor.expect("<A>");
        int start = cursor.position();
        String closing = text.charAt(start - 2) == 'A' ? "</A>" : "</a>";
        boolean wrapped = markup != ArgumentEscaping.XML && text.startsWith(ArgumentEscaping.OPEN, start);
        int end = wrapped
                ? end(start + ArgumentEscaping.OPEN.length(), ArgumentEscaping.CLOSE + closing, false)
                : end(start, closing, markup == ArgumentEscaping.XML);
        if (wrapped) {
            String inside = text.substring(start + ArgumentEscaping.OPEN.length(), end);
            return markup == ArgumentEscaping.LITERAL ? inside : inside.replace(ArgumentEscaping.JOINT, "");
        }
        String raw = text.substring(start, end);
        return markup == ArgumentEscaping.XML && !raw.stripLeading().startsWith("<f") ? decode(raw) : raw;
    }

    /** A closing tag counts only where the list goes on after it, since filters and users' text hold such tags too. */
    private int end(int start, String closing, boolean skipsSections) {
        for (int at = start; at < text.length(); at++) {
            if (text.charAt(at) == closing.charAt(0)
                    && text.startsWith(closing, at)
                    && listGoesOn(at + closing.length())) {
                cursor.moveTo(at + closing.length());
                return at;
            }
            if (skipsSections && text.startsWith(ArgumentEscaping.OPEN, at)) {
                cursor.moveTo(at);
                cursor.until(ArgumentEscaping.CLOSE);
                at = cursor.position() - 1;
            }
        }
        throw cursor.lacks(closing + " and then <A> or </L>");
    }

    private boolean listGoesOn(int from) {
        int next = cursor.afterSpace(from);
        return cursor.isAt(next, "<A>") || cursor.isAt(next, "</L>") || cursor.isAt(next, "<A/>");
    }

    private static String decode(String raw) {
        if (raw.lastIndexOf(ArgumentEscaping.OPEN) == 0 && raw.endsWith(ArgumentEscaping.CLOSE)) {
            // Clients wrap text without looking whether it holds the end of a section.
            return raw.substring(ArgumentEscaping.OPEN.length(), raw.length() - ArgumentEscaping.CLOSE.length());
        }
        StringBuilder value = new StringBuilder();
        int at = 0;
        for (int open = raw.indexOf(ArgumentEscaping.OPEN); open >= 0; open = raw.indexOf(ArgumentEscaping.OPEN, at)) {
            int close = raw.indexOf(ArgumentEscaping.CLOSE, open);
            value.append(withoutEntities(raw.substring(at, open)))
                    .append(raw, open + ArgumentEscaping.OPEN.length(), close);
            at = close + ArgumentEscaping.CLOSE.length();
        }
        return value.append(withoutEntities(raw.substring(at))).toString();
    }

    static String withoutEntities(String plain) {
        return ENTITY.matcher(plain).replaceAll(entity -> Matcher.quoteReplacement(character(entity.group(1))));
    }

    private static String character(String entity) {
        return switch (entity) {
            case "lt" -> "<";
            case "gt" -> ">";
            case "amp" -> "&";
            case "quot" -> "\"";
            case "apos" -> "'";
            default -> {
                int code = entity.charAt(1) == 'x'
                        ? Integer.parseInt(entity.substring(2), 16)
                        : Integer.parseInt(entity.substring(1));
                boolean exists = Character.isValidCodePoint(code) && Character.getType(code) != Character.SURROGATE;
                yield Character.toString(exists ? code : UpcWriter.REPLACEMENT);
            }
        };
    }
}
