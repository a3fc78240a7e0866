package org.simsa.e2e.contract;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.simsa.harness.CommandResult;
import org.simsa.harness.JarBuilder;
import org.simsa.harness.Simsa;

/** A room's recording, which replays wherever the room ran. */
interface RecordingContract {
    String LOTTERY = """
            import org.simsa.api.*;
            import java.time.*;
            import java.util.*;
            @ModuleInfo(name = "Lottery") @Rooms(size = 2, hold = "1m")
            public class Lottery implements TypedModule {
              static final Random RANDOM = new Random();
              @Shared Instant opened = Instant.now();
              @Shared List<Integer> drawn = new ArrayList<>();
              ModuleContext context;
              public void onStart(ModuleContext context) { this.context = context; }
              public void onBack(Client who) { who.send("welcome", System.nanoTime() + " " + who.player()); }
              @On String draw(Client from) {
                drawn.add(RANDOM.nextInt(1000));
                context.alarm("close", Duration.ofMillis(50));
                return context.store().update("draws", all -> all.orElse("") + Math.random());
              }
              @Alarm void close() { context.broadcast("closed", drawn.size() + FIRST); }
              static final int FIRST = 0;
            }
            """;

    Stage stage();

    @Test
    @Tag("external")
    default void aRecordingReplaysOnTheSameCodeAndStopsWhereEditedCodeDiffers(@TempDir Path folder) throws IOException {
        stage().needs(Ability.RECORDING);
        stage().host.record("Lottery");
        byte[] jar = new JarBuilder(LOTTERY).bytes();
        stage().deploy("Lottery", jar);
        Joining how = Joining.player("Ann", stage().unique());
        Visitor first = stage().join("Lottery", how);
        readUntil(first.send("draw"), "closed");
        first.drop();
        Visitor again = stage().join("Lottery", how);
        readUntil(again.send("draw"), "\"closed\",\"data\":2");

        String recording = stage().host.recording("Lottery", how.room());

        assertThat(recording)
                .contains("\nAnn> draw\n", "\nAnn drops\n", "\nAnn returns\n")
                .doesNotContain(how.secret(), "warning");
        String check =
                Files.writeString(folder.resolve("room.check"), recording).toString();
        assertThat(Simsa.run(
                                "test",
                                Files.write(folder.resolve("same.jar"), jar).toString(),
                                check)
                        .outOrFail())
                .contains("1 check passed.");
        Path edited = Files.write(
                folder.resolve("edited.jar"), new JarBuilder(LOTTERY.replace("FIRST = 0", "FIRST = 1")).bytes());
        CommandResult result = Simsa.run("test", edited.toString(), check);
        int line = recording.lines().toList().indexOf("  Ann< {\"type\":\"closed\",\"data\":1}") + 1;
        assertThat(result.exitCode()).isOne();
        assertThat(result.out()).contains("room.check:" + line + ": Ann was sent something else.");
    }

    private static void readUntil(Visitor visitor, String text) {
        while (!visitor.next().contains(text)) {
            // States, patches and replies come between.
        }
    }
}
