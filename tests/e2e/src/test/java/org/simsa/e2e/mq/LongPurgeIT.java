package org.simsa.e2e.mq;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.simsa.harness.MqPeer;

/** A long queue is discarded at once, and leaves the database while other requests are answered. */
@Tag("external")
class LongPurgeIT extends MqFixture {
    private static final int LONG = 300_000;

    @Override
    String users() {
        return "ann";
    }

    @Test
    void othersAreAnsweredDuringAPurgeAndLaterMessagesStay() throws Exception {
        MqPeer ann = longQueue("purged");
        Process purge = server.adminCommand("queue", "purge", "purged").start();
        await().atMost(PATIENCE)
                .pollInterval(Duration.ofMillis(1))
                .until(() -> ann.ask("FINDQUEUE", "purged").endsWith("MESSAGES=0"));
        assertThat(send(ann, "purged", "later")).isEqualTo("ACK STORED 1");
        assertThat(rowsOf("purged")).isGreaterThan(1);

        assertThat(purge.inputReader().readLine()).contains("(" + LONG + " discarded)");
        assertThat(rowsOf("purged")).isOne();
        assertThat(get(member("ann", "purged"), "purged").payload()).isEqualTo("later");
    }

    @Test
    void aDeletedQueuesMessagesDoNotComeBackAfterACrash() throws Exception {
        MqPeer ann = longQueue("deleted");
        ann.expect("ACK", "ALTERQUEUE", "deleted DELETE");
        assertThat(send(owner("ann", "deleted TYPE=WORK"), "deleted", "later")).isEqualTo("ACK STORED 1");
        server.kill();
        int rows = rowsOf("deleted");
        server.restart();
        assertThat(rows).isGreaterThan(1);

        MqPeer worker = member("ann", "deleted");
        assertThat(worker.ask("FINDQUEUE", "deleted")).endsWith("MESSAGES=1");
        assertThat(get(worker, "deleted").payload()).isEqualTo("later");
        await().atMost(PATIENCE).until(() -> rowsOf("deleted") == 1);
    }

    /** Writes the rows itself, which is far quicker than sending them. */
    private MqPeer longQueue(String name) throws IOException, SQLException {
        owner("ann", name + " TYPE=WORK");
        server.stop();
        try (Connection database = database();
                Statement statement = database.createStatement()) {
            statement.execute("WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < " + LONG + ")"
                    + " INSERT INTO mq_messages (box, id, app, size, sender, body)"
                    + " SELECT 'q " + name + "', i, 0, 1, 'ann', x'6d' FROM n");
        }
        server.restart();
        return member("ann", name + " DEAF");
    }

    private int rowsOf(String queue) throws SQLException {
        try (Connection database = database();
                Statement statement = database.createStatement();
                ResultSet count =
                        statement.executeQuery("SELECT count(*) FROM mq_messages WHERE box = 'q " + queue + "'")) {
            count.next();
            return count.getInt(1);
        }
    }

    private Connection database() throws SQLException {
        return DriverManager.getConnection("jdbc:sqlite:" + server.home().resolve("data/simsa.db"));
    }
}
