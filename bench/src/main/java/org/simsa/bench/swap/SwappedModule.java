package org.simsa.bench.swap;

import org.simsa.harness.JarBuilder;

/** The module that is swapped. It logs, throws, sets timers and keeps state, since each of those could leak. */
final class SwappedModule {
    static final String NAME = "Swapped";

    private SwappedModule() {}

    /** It answers with the message, the count of messages it has handled from that client, and its own version. */
    static String source(int version, int keptEntries) {
        return """
                import java.nio.ByteBuffer;
                import java.time.Duration;
                import java.util.*;
                import org.simsa.api.*;

                @ModuleInfo(name = "Swapped")
                public class Swapped implements SimsaModule {
                  static class Mishap extends RuntimeException {}

                  record Score(String name, int points) {}

                    @Keep Map<String, Score> scores = new HashMap<>();
                    private final Map<Integer, Long> handled = new HashMap<>();

                  public void onStart(ModuleContext context) {
                    if (%1$d == 0) {
                            for (int i = 0; i < %2$d; i++) scores.put("player" + i, new Score("Player " + i, i));
                        }
                        if (scores.size() != %2$d) throw new Mishap();
                        context.log().info("version %1$d starts");
                    context.every(Duration.ofMillis(20), context::clients);
                    context.after(Duration.ofHours(1), handled::clear);
                    context.after(Duration.ZERO, () -> { throw new Mishap(); });
                  }

                  public void onMessage(Client from, Message message) {
                    from.send(message.text() + " " + handled.merge(from.id(), 1L, Long::sum) + " %1$d");
                  }

                  public byte[] snapshot() {
                    ByteBuffer state = ByteBuffer.allocate(12 * handled.size());
                    handled.forEach((id, count) -> state.putInt(id).putLong(count));
                    return state.array();
                  }

                  public void restore(byte[] snapshot) {
                    for (ByteBuffer state = ByteBuffer.wrap(snapshot); state.hasRemaining(); ) {
                      handled.put(state.getInt(), state.getLong());
                    }
                  }
                }
                """.formatted(version, keptEntries);
    }

    /** Every version has the same symbolic name and version number, as when a developer rebuilds. */
    static byte[] jar(int version, int keptEntries) {
        return new JarBuilder(source(version, keptEntries))
                .bundle("bench.swapped", "1.0.0")
                .module(NAME, NAME)
                .bytes();
    }
}
