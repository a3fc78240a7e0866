package org.simsa.core.checkfile;

import static java.util.Objects.requireNonNull;

/** Takes the words of one line from the front. */
final class LineCursor {
    private final String text;
    private int place;

    /** @param text with no spaces at its ends */
    LineCursor(String text) {
        this.text = text;
    }

    boolean atEnd() {
        return place == text.length();
    }

    int place() {
        return place;
    }

    void moveTo(int next) {
        place = next;
        while (!atEnd() && CheckText.isSpace(text.charAt(place))) {
            place++;
        }
    }

    /** Whether these words come next, in any letter case and with any spaces between them. */
    boolean isAt(String words) {
        int before = place;
        boolean found = take(words);
        place = before;
        return found;
    }

    /** Takes the words if it {@linkplain #isAt is at} them. */
    boolean take(String words) {
        int next = place;
        for (int i = 0; i < words.length(); i++) {
            char wanted = words.charAt(i);
            int from = next;
            while (wanted == ' ' && next < text.length() && CheckText.isSpace(text.charAt(next))) {
                next++;
            }
            if (wanted != ' ' && next < text.length() && Character.toLowerCase(text.charAt(next)) == wanted) {
                next++;
            }
            if (next == from) {
                return false;
            }
        }
        boolean isWord = Character.isLetter(words.charAt(words.length() - 1));
        if (isWord
                && next < text.length()
                && !CheckText.isSpace(text.charAt(next))
                && "{[".indexOf(text.charAt(next)) < 0) {
            return false;
        }
        moveTo(next);
        return true;
    }

    String rest() {
        String rest = text.substring(place);
        place = text.length();
        return rest;
    }

    String requiredWord() {
        if (atEnd()) {
            throw new LineError("A word is missing at the end of the line.");
        }
        return word("");
    }

    /** A JSON string, or else the characters up to a space or one of these. */
    String word(String enders) {
        int end = place;
        if (!atEnd() && text.charAt(place) == '"') {
            end++;
            while (end < text.length() && text.charAt(end) != '"') {
                end += text.charAt(end) == '\\' ? 2 : 1;
            }
            end = Math.min(end + 1, text.length());
            String word = (String) requireNonNull(CheckText.parse(text.substring(place, end)));
            moveTo(end);
            return word;
        }
        while (end < text.length() && !CheckText.isSpace(text.charAt(end)) && enders.indexOf(text.charAt(end)) < 0) {
            end++;
        }
        String word = text.substring(place, end);
        moveTo(end);
        return word;
    }
}
