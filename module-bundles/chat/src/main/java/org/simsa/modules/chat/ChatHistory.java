package org.simsa.modules.chat;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.stream.Stream;

/** The last things said in the room, as they were sent. Very long lines push more of the older ones out. */
final class ChatHistory {
    static final int LINES = 50;

    /** One percent of the heap, at the three bytes that a character can take in a snapshot. */
    private final long mostCharacters = Runtime.getRuntime().maxMemory() / 100 / 3;

    private final Deque<String> lines = new ArrayDeque<>();
    private long characters;

    void add(String line) {
        lines.addLast(line);
        characters += line.length();
        while (lines.size() > LINES || characters > mostCharacters) {
            characters -= lines.removeFirst().length();
        }
    }

    List<String> lines() {
        return List.copyOf(lines);
    }

    /** NUL can part the lines because {@link ChatTags#escape} lets none into them. */
    byte[] toBytes() {
        return String.join("\0", lines).getBytes(UTF_8);
    }

    void restore(byte[] bytes) {
        Stream.of(new String(bytes, UTF_8).split("\0")).forEach(this::add);
    }
}
