package org.simsa.e2e.mq;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.simsa.harness.MqPeer;
import org.simsa.harness.MqPeer.Reply;
import org.simsa.harness.Simsa;

/** The database's file is changed while the server is stopped. */
@Tag("external")
class DamageAndRestoreIT extends MqFixture {
    @Override
    String users() {
        return "ann";
    }

    private Path file() {
        return server.home().resolve("data/simsa.db");
    }

    @Test
    void aDamagedMessageIsSetAsideAndReported() throws IOException {
        MqPeer ann = owner("ann", "jobs TYPE=WORK");
        for (String body : List.of("first", "spoilt", "last")) {
            send(ann, "jobs", body);
            tell(ann, "ann 1", body);
        }
        server.stop();
        Files.writeString(file(), Files.readString(file(), ISO_8859_1).replace("spoilt", "spnilt"), ISO_8859_1);
        server.restart();

        ann = member("ann", "jobs");
        assertThat(ann.ask("GETFROMQUEUE", 1, "jobs 9 NOWAIT")).isEqualTo("ACK 3");
        assertThat(take(ann)).isEqualTo("first");
        assertThat(ann.read().toString()).startsWith("ERROR EDAMAGED");
        assertThat(take(ann)).isEqualTo("last");
        ann.send("APPID", 0, "1");
        assertThat(List.of(take(ann), take(ann))).containsExactly("first", "last");
        assertThat(ann.read().type()).isEqualTo("PRESENCE");
        assertThat(ann.ask("FINDQUEUE", "jobs")).endsWith("MESSAGES=0");

        server.awaitOutput("stored message(s) failed the checksum");
        assertThat(Simsa.run(server.adminCommand(), "queue list\nqueue peek .damaged\nqueue purge .damaged\n")
                        .outOrFail())
                .contains("DAMAGED", "(damaged) spnilt", "(2 discarded)");
    }

    @Test
    void aRestoredDatabaseGivesOutNoMidAgain() throws IOException {
        owner("ann", "mids TYPE=WORK");
        Path backup = server.home().resolve("backup");
        server.admin("backup", backup.toString()).outOrFail();
        server.stop();
        Path copy = Files.copy(file(), server.home().resolve("copy"));
        server.restart();
        long seen = nextMid();
        for (Path earlier : List.of(backup, copy)) {
            server.stop();
            Files.move(earlier, file(), StandardCopyOption.REPLACE_EXISTING);
            server.restart();
            long mid = nextMid();
            assertThat(mid).isGreaterThan(seen);
            seen = mid;
        }
    }

    private long nextMid() throws IOException {
        MqPeer ann = member("ann", "mids");
        send(ann, "mids", "x");
        Reply message = get(ann, "mids");
        assertThat(message.payload()).isEqualTo("x");
        return message.mid();
    }
}
