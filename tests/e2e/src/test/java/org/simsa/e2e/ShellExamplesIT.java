package org.simsa.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.simsa.harness.CommandResult;
import org.simsa.harness.Manual;
import org.simsa.harness.Simsa;

/**
 * Runs the manual's shell blocks as they are printed, and requires every command to succeed. They use the default ports,
 * so each page gets a network of its own, which needs root. A block that starts with {@code # Needs} is left out.
 */
@Tag("external")
class ShellExamplesIT {
    private static final Path REPOSITORY = Path.of(System.getProperty("simsa.repository"));
    private static final Pattern SERVER = Pattern.compile("\\./simsa( --.*| +#.*)?");
    private static final Pattern MODULE = Pattern.compile("(\\./simsa run|python3 \\S+dice|node \\S+poll).*");

    /** It downloads, and so runs in {@code NewModuleIT}. */
    private static final String BUILD = "mvn -Pdeploy";

    /** "start COMMAND TEXT" runs it in the background until it prints that text. "stop" ends the last one. */
    private static final String FUNCTIONS = """
            set -e
            ip link set lo up
            export PATH="$PWD:$PATH" SIMSA_HOME="$PWD/simsa-home" JAVA_OPTS="-XX:TieredStopAtLevel=1 -Duser.home=$PWD"
            start() {
              log=$(mktemp -p .)
              bash -c "exec $1" >$log 2>&1 </dev/null & last=$!
              until [ -z "$2" ] || grep -qiE "$2" $log; do kill -0 $last || { cat $log; exit 1; }; sleep 0.1; done
            }
            stop() { kill $last; wait $last || true; }
            """;

    /** What a page takes for granted, beside a running server. */
    private static final Map<String, String> PREPARATIONS = Map.of(
            "docs/learn/pushing.md", "./simsa admin class add ann | cut -d' ' -f2 >token; exec <token",
            "docs/protocols/symple.md", "start redis-server 'Ready to accept'");

    static Stream<String> pages() throws IOException {
        try (Stream<Path> files = Files.walk(REPOSITORY.resolve("docs"))) {
            List<String> pages = new ArrayList<>();
            for (Path file : Stream.concat(Stream.of(REPOSITORY.resolve("README.md")), files)
                    .toList()) {
                if (file.toString().endsWith(".md")
                        && !commandsOf(new Manual(file)).isEmpty()) {
                    pages.add(REPOSITORY.relativize(file).toString());
                }
            }
            return pages.stream();
        }
    }

    private static List<String> commandsOf(Manual page) throws IOException {
        return page.blocks().stream()
                .filter(block -> block.language().equals("sh") && !block.text().startsWith("# Needs "))
                .flatMap(block -> block.text().lines())
                .filter(line -> !line.equals(BUILD))
                .map(line -> line.replace("192.0.2.10", "127.0.0.1"))
                .toList();
    }

    @ParameterizedTest
    @MethodSource("pages")
    void everyCommandSucceeds(String page, @TempDir Path folder) throws IOException {
        Files.createSymbolicLink(folder.resolve("simsa"), Simsa.distribution().resolve("bin/simsa"));
        Files.createSymbolicLink(folder.resolve("examples"), REPOSITORY.resolve("examples"));
        Files.writeString(
                folder.resolve("Shout.java"), Manual.page("modules/modules.md").example("java"));
        Files.writeString(
                folder.resolve("Race.java"), Manual.page("modules/games.md").example("java"));
        Files.writeString(folder.resolve("script"), script(page));
        ProcessBuilder shell = Simsa.command(Simsa.distribution(), List.of())
                // With process ids of its own, everything that the script started ends with it.
                .command("unshare", "--net", "--pid", "--fork", "--kill-child", "--mount-proc", "bash", "-x", "script")
                .directory(folder.toFile());
        CommandResult result = Simsa.run(shell, "", Duration.ofMinutes(3));
        assertThat(result.exitCode()).as(result.out() + result.err()).isZero();
    }

    private static String script(String page) throws IOException {
        List<String> commands = commandsOf(new Manual(REPOSITORY.resolve(page)));
        List<String> lines = new ArrayList<>(List.of(FUNCTIONS));
        boolean serving = !SERVER.matcher(commands.get(0)).matches();
        if (serving) {
            lines.add("start ./simsa 'SIMSA ready'");
        }
        lines.add(PREPARATIONS.getOrDefault(page, ""));
        for (String command : commands) {
            if (SERVER.matcher(command).matches()) {
                // The first node of a cluster is not ready alone, so the last one stands for all.
                boolean waits =
                        !command.contains("cluster.members") || command.equals(commands.get(commands.size() - 1));
                String ready = waits ? "SIMSA ready" : "";
                lines.add((serving ? "stop; " : "") + "start '" + command + "' '" + ready + "'");
                serving = false;
            } else if (MODULE.matcher(command).matches()) {
                lines.add("start '" + command + "' 'is module|mid'");
            } else {
                lines.add(command);
            }
        }
        return String.join("\n", lines) + "\n";
    }
}
