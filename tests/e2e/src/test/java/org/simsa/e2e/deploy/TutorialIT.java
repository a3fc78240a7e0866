package org.simsa.e2e.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.simsa.harness.CommandResult;
import org.simsa.harness.Manual;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.WirePeer;

/** Does what the tutorials tell their reader to do, and expects what they say will be seen. */
@Tag("external")
class TutorialIT {
    private static final String FOLDER = "simsa-home/deploy/";

    private final ServerProcess server = ServerProcess.start();
    private final DeployFolder folder = new DeployFolder(server);
    private final Map<String, WirePeer> terminals = new HashMap<>();
    private String file = "";
    private String source = "";
    private String mid = "";

    @AfterEach
    void stopServer() {
        server.close();
    }

    @ParameterizedTest
    @ValueSource(strings = {"tutorial.md", "tictactoe.md", "eights.md"})
    void everyStepWorksAsPrinted(String page) throws IOException {
        List<Manual.Block> blocks = Manual.page("learn/" + page).blocks();
        assertThat(blocks).hasSizeGreaterThan(3);
        for (Manual.Block block : blocks) {
            List<String> lines = block.text().lines().toList();
            switch (block.language()) {
                case "java" -> {
                    file = lines.get(0).substring(("// " + FOLDER).length());
                    save(block.text());
                }
                case "diff" -> {
                    assertThat(source).containsOnlyOnce(marked(lines, "-"));
                    save(source.replace(marked(lines, "-"), marked(lines, "+")));
                }
                case "text" -> lines.forEach(this::converse);
                case "console" -> run(lines.get(0), lines.subList(1, lines.size()));
                default -> Assertions.fail("No reader could follow a block of " + block.language());
            }
        }
    }

    private static String marked(List<String> lines, String mark) {
        return lines.stream()
                .filter(line -> line.startsWith(mark))
                .map(line -> line.substring(1) + "\n")
                .collect(Collectors.joining());
    }

    private void save(String text) {
        source = text;
        folder.mark().write(file, text).awaitLog("deploy: ", " " + file.replaceFirst("/.*", "/") + ": ");
    }

    private void converse(String line) {
        String name = line.substring(0, 3);
        String frame = line.substring(5);
        WirePeer terminal = terminals.computeIfAbsent(name, unused -> server.openClientPort());
        if (line.charAt(3) == '>') {
            terminal.send(frame.replaceAll("<mid>\\d+", "<mid>" + mid) + "\n");
            return;
        }
        String seen = terminal.read();
        assertThat(withoutNumbers(seen)).isEqualTo(withoutNumbers(frame));
        if (seen.contains("<mid>")) {
            mid = WirePeer.field(seen, "mid");
        } else if (seen.equalsIgnoreCase(WirePeer.QUIT)) {
            terminals.remove(name).expectEnd();
        }
    }

    private static String withoutNumbers(String frame) {
        return frame.replaceAll("<(mid|id|key|seat)>-?\\d+", "<$1>");
    }

    private void run(String command, List<String> expected) {
        if (command.startsWith("$ rm " + FOLDER)) {
            folder.delete(command.substring(("$ rm " + FOLDER).length()));
            return;
        }
        assertThat(command).startsWith("$ ./simsa admin ");
        CommandResult result = server.admin(command.substring("$ ./simsa admin ".length()));
        assertThat(result.out() + result.err()).containsSubsequence(expected);
    }
}
