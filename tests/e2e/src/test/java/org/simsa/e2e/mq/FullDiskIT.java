package org.simsa.e2e.mq;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.simsa.harness.MqPeer;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.SmallDisk;

/** The home's {@code data/} is a disk of 40 MB, in a mount namespace of its own. This needs root. */
@Tag("external")
class FullDiskIT extends MqFixture {
    private static final int AT_ONCE = 200;

    private SmallDisk disk;

    @Override
    String users() {
        return "ann,bob";
    }

    @Override
    ServerProcess.Builder builder() {
        disk = SmallDisk.mount();
        return disk.use(super.builder());
    }

    @AfterAll
    void removeTheDisk() throws IOException {
        server.stop();
        disk.close();
    }

    @Test
    void aQueueThatFilledTheDiskIsConsumedWhileItsSenderGoesOn() throws IOException {
        String body = "m".repeat(20_000);
        MqPeer ann = owner("ann", "drained TYPE=WORK");
        int stored = fill(ann, "drained", body);
        MqPeer bob = member("bob", "drained");
        for (int i = 0; i < 20; i++) {
            ann.send("SENDTOQUEUE", 1, "drained " + MqPeer.encode("m".repeat(900_000)));
            ann.flush();
            bob.send("GETFROMQUEUE", 0, "drained");
            assertThat(take(bob)).isEqualTo(body);
            assertThat(ann.read().toString()).startsWith("ERROR ESTORE");
        }
        expectQuiet(bob);

        server.restart();
        bob = member("bob", "drained");
        assertThat(bob.ask("GETFROMQUEUE", 1, "drained 10000 NOWAIT")).isEqualTo("ACK " + (stored - 20));
        for (int i = 20; i < stored; i++) {
            assertThat(take(bob)).isEqualTo(body);
        }
        expectQuiet(bob);
        assertThat(send(bob, "drained", body)).isEqualTo("ACK STORED 1");
        // The stop may have freed enough room for this run never to fail, and so never to log a recovery.
        await().atMost(PATIENCE).until(() -> !server.admin("diag").outOrFail().contains("cannot be written"));
    }

    @Test
    void queuesArePurgedAndDeletedThoughAnotherProgramTookTheRest() throws IOException {
        Path other = disk.file("other");
        int stored = fill(owner("ann", "purged TYPE=WORK"), "purged", "m".repeat(500));
        server.kill();
        assertThatThrownBy(() -> Files.write(other, new byte[40 << 20])).isInstanceOf(IOException.class);
        server.restart();
        await().atMost(PATIENCE).until(() -> server.admin("queue", "list").out().contains("purged"));
        assertThat(server.admin("queue", "purge", "purged").outOrFail()).contains("(" + stored + " discarded)");

        stored = fill(member("ann", "purged DEAF"), "purged", "m".repeat(3000));
        assertThat(server.admin("queue", "delete", "purged").outOrFail()).contains("(" + stored + " discarded)");
        Files.delete(other);
        server.awaitOutput("works again");
    }

    /** Sends in ever smaller rounds until nothing fits, and returns how many were stored. */
    private static int fill(MqPeer sender, String queue, String body) throws IOException {
        String data = queue + " " + MqPeer.encode(body);
        int stored = 0;
        for (int round = AT_ONCE; round > 0; ) {
            int before = stored;
            for (int i = 0; i < round; i++) {
                sender.send("SENDTOQUEUE", 1, data);
            }
            for (int i = 0; i < round; i++) {
                String answer = sender.read().toString();
                assertThat(answer).matches("ACK STORED 1|ERROR ESTORE .*disk is full.*");
                stored += answer.startsWith("ACK") ? 1 : 0;
            }
            round = stored == before ? round / 10 : round;
        }
        assertThat((long) stored * body.length()).isGreaterThan(10 << 20);
        return stored;
    }
}
