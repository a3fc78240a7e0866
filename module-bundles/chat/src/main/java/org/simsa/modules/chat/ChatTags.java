package org.simsa.modules.chat;

/** The tags common to all chat modules. */
final class ChatTags {
    /** No client has this id, so it marks the room's own words. */
    static final int ROOM = 0;

    private ChatTags() {}

    static String said(int id, String text) {
        return "<id>" + id + "</id><said>" + escape(text) + "</said>";
    }

    /** Keeps text from forging a tag, and from steering the terminal of someone on telnet. */
    static String escape(String text) {
        StringBuilder escaped = new StringBuilder(text.length());
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            switch (c) {
                case '&' -> escaped.append("&amp;");
                case '<' -> escaped.append("&lt;");
                case '>' -> escaped.append("&gt;");
                case '\r', '\n', '\t' -> escaped.append(' ');
                default -> escaped.append(Character.isISOControl(c) ? '\uFFFD' : c);
            }
        }
        return escaped.toString();
    }

    /** Applies backspace and DEL, which a terminal that sends each key leaves in the text. */
    static String applyErasures(String typed) {
        StringBuilder text = new StringBuilder(typed.length());
        typed.codePoints().forEach(c -> {
            if (c != '\b' && c != 0x7f) {
                text.appendCodePoint(c);
            } else if (!text.isEmpty()) {
                text.setLength(text.offsetByCodePoints(text.length(), -1));
            }
        });
        return text.toString();
    }
}
