package org.simsa.classroom.data;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StudentLogTest {
    private TestDatabase database;
    private LogWriter writer;
    private StudentLog log;

    @BeforeEach
    void open(@TempDir Path folder) throws IOException {
        database = new TestDatabase(folder);
        new ClassRegister(database.open()).add(List.of("ann"));
        restart();
    }

    private void restart() throws IOException {
        writer = LogWriter.load(database.open());
        log = writer.open(1);
    }

    @AfterEach
    void close() {
        writer.close();
        database.close();
    }

    private List<String> after(long seen) {
        return log.after(seen).lines().stream().map(StudentLog.LogLine::text).toList();
    }

    @Test
    void whatAReaderHasSeenOutlastsACrashAndIsNotSentAgain() throws IOException {
        log.add("", "one\ntwo");
        long next = log.after(0).next();
        restart();
        log.add("", "three");
        assertThat(after(next)).containsExactly("three");
        assertThat(after(0)).containsExactly("one", "two", "three");
        assertThat(after(next + 1000)).hasSize(3);
    }

    @Test
    void linesWaitWhileTheDatabaseRefusesThem() throws IOException {
        log.add("", "one");
        writer.write();
        database.run("CREATE TRIGGER full BEFORE INSERT ON simsa_student_logs BEGIN SELECT RAISE(FAIL, 'full'); END");
        log.add("", "two");
        assertThat(after(0)).containsExactly("one", "two");

        database.run("DROP TRIGGER full");
        assertThat(writer.close()).isTrue();
        restart();
        assertThat(after(0)).containsExactly("one", "two");
    }

    @Test
    void itAlwaysHoldsTheLatestLinesThatFitItsLimits() throws IOException {
        Random random = new Random(28);
        Deque<String> expected = new ArrayDeque<>();
        for (int round = 0; round < 40; round++) {
            int longest = random.nextBoolean() ? 10 : 1900;
            for (int i = random.nextInt(round % 10 == 9 ? 3000 : 300); i >= 0; i--) {
                expected.add(round + " " + i + "x".repeat(random.nextInt(longest)));
                log.add("", expected.getLast());
            }
            long characters = expected.stream().mapToLong(String::length).sum();
            while (expected.size() > 2000 || characters > 256 * 1024) {
                characters -= expected.remove().length();
            }
            assertThat(after(0)).isEqualTo(List.copyOf(expected));
            assertThat(database.rowsIn("simsa_student_logs")).isLessThanOrEqualTo(2000);
            if (random.nextBoolean()) {
                writer.close();
                restart();
            }
        }
    }
}
