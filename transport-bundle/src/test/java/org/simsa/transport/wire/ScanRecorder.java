package org.simsa.transport.wire;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.TreeMap;
import java.util.TreeSet;

/** Runs a scanner over pieces of input, and writes down what it finds. One character stands for one byte. */
final class ScanRecorder implements FrameListener {
    static final FrameLimits LIMITS = new FrameLimits(40, 120, 4);

    final List<String> events = new ArrayList<>();
    final FrameScanner scanner = new FrameScanner(this);

    static List<String> whole(String input) {
        return cut(input, List.of());
    }

    static List<String> cut(String input, Collection<Integer> cuts) {
        ScanRecorder heard = new ScanRecorder();
        int from = 0;
        for (int to : new TreeSet<>(cuts)) {
            heard.feed(input.substring(from, to));
            from = to;
        }
        heard.feed(input.substring(from));
        heard.scanner.endOfInput();
        return heard.events;
    }

    void feed(String piece) {
        // What lies around the range would complete a tag, if the scanner looked at it.
        byte[] bytes = ("</" + piece + "_MSG></_PKT>").getBytes(ISO_8859_1);
        assertThat(scanner.scan(bytes, 2, 2 + piece.length(), LIMITS)).isEqualTo(2 + piece.length());
    }

    @Override
    public void onMessage(byte[] bytes, int offset, int length) {
        events.add("message " + new String(bytes, offset, length, ISO_8859_1));
    }

    @Override
    public void onPacket(Recipients to, byte[] bytes, int offset, int length) {
        events.add("packet " + (to.everyone() ? "all but " : "") + Arrays.toString(Arrays.copyOf(to.ids(), to.count()))
                + " " + new String(bytes, offset, length, ISO_8859_1));
    }

    @Override
    public void onCommand(ControlFrame command) {
        events.add(command.kind() + " "
                + (command.children().isEmpty() ? command.text() : new TreeMap<>(command.children())));
    }

    @Override
    public void onMalformed(String reason, Damage damage) {
        events.add(damage + " " + reason);
    }

    @Override
    public boolean wantsMore() {
        return true;
    }
}
