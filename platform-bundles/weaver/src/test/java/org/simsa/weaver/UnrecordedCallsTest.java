package org.simsa.weaver;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.simsa.spi.replay.TimeAndChance;

/** The source throws when it is told, so none of these calls is made. */
class UnrecordedCallsTest {
    private static final String NOTHING = "nothing";
    private static final Map<String, List<String>> USES = Map.of(
            "a thread of its own",
            List.of(
                    "new Thread().start()",
                    "new Worker().start()",
                    "List.of(new Worker()).forEach(Thread::start)",
                    "Executors.newSingleThreadExecutor().submit(() -> 1)",
                    "((Executor) ForkJoinPool.commonPool()).execute(() -> {})",
                    "new Pool().execute(() -> {})",
                    "new Pool().schedule(() -> 1, 1, TimeUnit.DAYS)",
                    "ForkJoinPool.commonPool().invokeAll(List.of())",
                    "new Timer()",
                    "CompletableFuture.supplyAsync(() -> 1)",
                    "new CompletableFuture<>().orTimeout(1, TimeUnit.DAYS)",
                    "CompletableFuture.delayedExecutor(1, TimeUnit.DAYS)",
                    "List.of(1).parallelStream()",
                    "IntStream.of(1).parallel()",
                    "StreamSupport.stream(List.of().spliterator(), true)"),
            "SecureRandom",
            List.of("new SecureRandom()", "RandomGenerator.of(\"SecureRandom\")"),
            "a file",
            List.of(
                    "new FileReader(\"absent\")",
                    "new Scanner(new File(\"absent\"))",
                    "Files.exists(Path.of(\"absent\"))",
                    "new File(\"absent\").exists()",
                    "new URL(\"file:/absent/Test.class\").openStream()"),
            "the network",
            List.of(
                    "new Socket()",
                    "new DatagramSocket((SocketAddress) null)",
                    "new URL(\"http://example.invalid/\").openConnection()",
                    "((java.net.http.HttpClient) null).send(null, null)"),
            "a database of its own",
            List.of("java.sql.DriverManager.getConnection(\"jdbc:absent\")"),
            "the environment",
            List.of("System.getenv(\"ABSENT\")"),
            "another process",
            List.of("new ProcessBuilder().start()", "Runtime.getRuntime().exec(new String[0])"),
            NOTHING,
            List.of(
                    "new Game().start()",
                    "new Game().execute(() -> {})",
                    "((Executor) Runnable::run).execute(() -> {})",
                    "CompletableFuture.completedFuture(1).thenApply(one -> one)",
                    "StreamSupport.stream(List.of().spliterator(), false).count()",
                    "new PrintWriter(new StringWriter()).print(new Scanner(\"text\").next())",
                    "Path.of(\"a\").resolve(new File(\"b\").getName())",
                    "Cases.class.getResource(\"/org/simsa/weaver/Rewrite.class\").openStream().close()",
                    "Cases.class.getResource(\"/org/objectweb/asm/Type.class\").openStream().close()"));

    private static final WovenExpressions CODE = new WovenExpressions(
            """
            static class Worker extends Thread {}
            static class Pool extends ScheduledThreadPoolExecutor { Pool() { super(1); } }
            static class Game { void start() {} void execute(Runnable move) { move.run(); } }
            """,
            USES.values().stream()
                    .flatMap(List::stream)
                    .map(UnrecordedCallsTest::body)
                    .toList());

    private static String body(String statement) {
        return "{ " + statement + "; return \"" + NOTHING + "\"; }";
    }

    static Stream<Arguments> uses() {
        return USES.entrySet().stream()
                .flatMap(use -> use.getValue().stream().map(statement -> Arguments.of(statement, use.getKey())));
    }

    @ParameterizedTest
    @MethodSource("uses")
    void theSourceIsToldFirst(String statement, String what) throws Exception {
        TimeAndChance source = new WovenExpressions.Source(1) {
            @Override
            public void cannotReplay(String used) {
                throw new UnsupportedOperationException(used);
            }
        };
        Object told;
        try {
            told = CODE.run(body(statement), CODE.loader(Rewrite.SERVED), source);
        } catch (UnsupportedOperationException e) {
            told = e.getMessage();
        }
        assertThat(told).isEqualTo(what);
    }
}
