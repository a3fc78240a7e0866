package org.simsa.modules.chat;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/** The last things said in the room, as they were sent. Very long lines push more of the older ones out. */
final class ChatHistory {
    static final int LINES = 50;

    /** One percent of the heap, at the three bytes that a character can take when it is stored. */
    private static final long MOST_CHARACTERS = Runtime.getRuntime().maxMemory() / 100 / 3;

    private final Deque<String> lines = new ArrayDeque<>();
    private long characters;

    void add(String line) {
        lines.addLast(line);
        characters += line.length();
        while (lines.size() > LINES || characters > MOST_CHARACTERS) {
            characters -= lines.removeFirst().length();
        }
    }

    List<String> lines() {
        return List.copyOf(lines);
    }
}
