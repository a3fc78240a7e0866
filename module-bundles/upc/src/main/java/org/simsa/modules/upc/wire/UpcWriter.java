package org.simsa.modules.upc.wire;

/** Writes messages so that no value can end its argument, its message or its frame. */
public final class UpcWriter {
    static final char REPLACEMENT = 0xfffd;

    private UpcWriter() {}

    public static String write(Upc message, ArgumentEscaping markup) {
        StringBuilder text = new StringBuilder(192)
                .append("<U><M>")
                .append(message.kind().id())
                .append("</M><L>");
        for (String argument : message.arguments()) {
            text.append("<A>").append(value(argument, markup)).append("</A>");
        }
        return text.append("</L></U>").toString();
    }

    private static String value(String argument, ArgumentEscaping markup) {
        boolean needsSection = false;
        String value = argument;
        for (int i = 0; i < value.length(); i++) {
            char c = value.charAt(i);
            needsSection |= c == '<' || c == '>' || c == '&';
            if (c == 0 || (markup != ArgumentEscaping.LITERAL && isForbiddenInXml(c))) {
                value = value.replace(c, REPLACEMENT);
            }
        }
        return needsSection ? ArgumentEscaping.OPEN + defuse(value, markup) + ArgumentEscaping.CLOSE : value;
    }

    private static boolean isForbiddenInXml(char c) {
        return c < ' ' ? c != '\t' && c != '\n' && c != '\r' : c > REPLACEMENT;
    }

    private static String defuse(String value, ArgumentEscaping markup) {
        if (markup == ArgumentEscaping.LITERAL) {
            return value.replace("</A>", "</a>").replace("</U>", "</u>");
        }
        // The tags are cut too, in case a client that we take for an XML parser only searches for them.
        return value.replace("]]>", "]]" + ArgumentEscaping.JOINT + ">")
                .replace("</A>", "</" + ArgumentEscaping.JOINT + "A>")
                .replace("</U>", "</" + ArgumentEscaping.JOINT + "U>");
    }
}
