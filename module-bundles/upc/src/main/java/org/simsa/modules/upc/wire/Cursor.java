package org.simsa.modules.upc.wire;

/** A place in a text that is being parsed. Tags match in any letter case, and white space before them is skipped. */
public final class Cursor {
    private final String text;
    private final String subject;
    private int at;

    /** @param subject what the text should be, for complaints */
    public Cursor(String text, String subject) {
        this.text = text;
        this.subject = subject;
    }

    public boolean atEnd() {
        at = afterSpace(at);
        return at == text.length();
    }

    public boolean take(String token) {
        at = afterSpace(at);
        boolean found = isAt(at, token);
        at += found ? token.length() : 0;
        return found;
    }

    public void expect(String token) {
        if (!take(token)) {
            throw lacks(token);
        }
    }

    /** The text up to the token, which must match exactly and is skipped. */
    public String until(String token) {
        int end = text.indexOf(token, at);
        if (end < 0) {
            throw lacks(token);
        }
        String passed = text.substring(at, end);
        at = end + token.length();
        return passed;
    }

    /** An element's text, taken out of its CDATA section if it has one. The closing tag is left. */
    public String content(ArgumentEscaping markup) {
        if (!isAt(afterSpace(at), ArgumentEscaping.OPEN)) {
            String plain = until("<");
            at--;
            return markup == ArgumentEscaping.XML ? UpcScanner.withoutEntities(plain) : plain;
        }
        expect(ArgumentEscaping.OPEN);
        int start = at;
        // The text may hold the end of a section too, so only one before a closing tag counts.
        do {
            until(ArgumentEscaping.CLOSE);
        } while (!isAt(afterSpace(at), "</"));
        String inside = text.substring(start, at - ArgumentEscaping.CLOSE.length());
        return markup == ArgumentEscaping.LITERAL ? inside : inside.replace(ArgumentEscaping.JOINT, "");
    }

    Refused lacks(String token) {
        return new Refused("This is not " + subject + ": expected " + token + " from character " + (at + 1) + ".");
    }

    boolean isAt(int index, String token) {
        return text.regionMatches(true, index, token, 0, token.length());
    }

    int afterSpace(int from) {
        int index = from;
        while (index < text.length() && (text.charAt(index) <= ' ' || text.charAt(index) == 0xfeff)) {
            index++;
        }
        return index;
    }

    int position() {
        return at;
    }

    void moveTo(int index) {
        at = index;
    }
}
