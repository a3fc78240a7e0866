package org.simsa.modules.upc.wire;

import java.util.Optional;

/** Writes messages so that no value can end its argument, its message or its frame. */
public final class UpcWriter {
    static final char REPLACEMENT = 0xfffd;

    private UpcWriter() {}

    public static String write(Upc message, ArgumentEscaping markup) {
        return write(message, markup, Long.MAX_VALUE).orElseThrow();
    }

    /** Gives up as soon as the text is longer than that, since a snapshot may be many times longer. */
    public static Optional<String> write(Upc message, ArgumentEscaping markup, long longest) {
        StringBuilder text = new StringBuilder(192)
                .append("<U><M>")
                .append(message.kind().id())
                .append("</M><L>");
        for (String argument : message.arguments()) {
            if (text.length() + argument.length() > longest) {
                return Optional.empty();
            }
            text.append("<A>");
            append(argument, markup, text, longest);
            text.append("</A>");
        }
        return text.append("</L></U>").length() > longest ? Optional.empty() : Optional.of(text.toString());
    }

    private static void append(String argument, ArgumentEscaping markup, StringBuilder text, long longest) {
        boolean parsed = markup != ArgumentEscaping.LITERAL;
        boolean needsSection = false;
        String value = argument;
        for (int i = 0; i < value.length(); i++) {
            char c = value.charAt(i);
            if (c == 0 || (parsed && isForbiddenInXml(c))) {
                value = value.replace(c, REPLACEMENT);
            } else {
                needsSection |= c == '<' || c == '>' || c == '&' || (parsed && parserMayChange(value, i));
            }
        }
        if (!needsSection) {
            text.append(value);
        } else if (parsed && !fitsInSection(value)) {
            appendWithEntities(value, text, longest);
        } else {
            text.append(ArgumentEscaping.OPEN)
                    .append(value.replace("</A>", "</a>").replace("</U>", "</u>"))
                    .append(ArgumentEscaping.CLOSE);
        }
    }

    private static boolean isForbiddenInXml(char c) {
        return c < ' ' ? c != '\t' && c != '\n' && c != '\r' : c > REPLACEMENT;
    }

    /** Every XML parser turns CR into LF, and some trim plain text. */
    private static boolean parserMayChange(String value, int at) {
        char c = value.charAt(at);
        return c <= ' ' && (c == '\r' || at == 0 || at == value.length() - 1);
    }

    /** The two tags are kept out in case a client searches for them before it parses. */
    private static boolean fitsInSection(String value) {
        return !value.contains(ArgumentEscaping.CLOSE)
                && !value.contains("\r")
                && !value.contains("</A>")
                && !value.contains("</U>");
    }

    /** Several CDATA sections would be valid too, but many clients read only an argument's first node. */
    private static void appendWithEntities(String value, StringBuilder text, long longest) {
        for (int i = 0; i < value.length() && text.length() <= longest; i++) {
            char c = value.charAt(i);
            if (c == '<') {
                text.append("&lt;");
            } else if (c == '>') {
                text.append("&gt;");
            } else if (c == '&') {
                text.append("&amp;");
            } else if (parserMayChange(value, i)) {
                text.append("&#").append((int) c).append(';');
            } else {
                text.append(c);
            }
        }
    }
}
