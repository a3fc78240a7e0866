package org.simsa.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.simsa.harness.Manual;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.WirePeer;

/** Plays the conversations that the README and the manual print, on a new server each. */
class ConversationsIT {
    private static final Pattern LINE = Pattern.compile("(\\w+)([<>]) (.*)");

    /** These differ from run to run, and from one set of shipped modules to another. */
    private static final Pattern VARYING = Pattern.compile("(?i)(?<=<key>|<conack><mid>)\\d+");

    @ParameterizedTest
    @ValueSource(strings = {"../README.md", "protocols/protocol.md", "modules/aliens.md"})
    void goesAsPrinted(String page) throws IOException {
        Map<String, WirePeer> peers = new HashMap<>();
        Map<String, String> realNumbers = new HashMap<>();
        try (ServerProcess server = ServerProcess.start()) {
            for (String text : Manual.page(page).example("transcript").lines().toList()) {
                MatchResult line = LINE.matcher(text).results().findFirst().orElseThrow();
                WirePeer peer = peers.computeIfAbsent(
                        line.group(1),
                        name -> WirePeer.open(server.port(
                                name.equals("module") ? ServerProcess.MODULE_PORT : ServerProcess.CLIENT_PORT)));
                if (line.group(2).equals(">")) {
                    peer.send(Pattern.compile("\\d+")
                                    .matcher(line.group(3))
                                    .replaceAll(number -> realNumbers.getOrDefault(number.group(), number.group()))
                            + "\r\n");
                } else {
                    String frame = peer.read();
                    assertThat(VARYING.matcher(frame).replaceAll(""))
                            .isEqualTo(VARYING.matcher(line.group(3)).replaceAll(""));
                    Iterator<MatchResult> real =
                            VARYING.matcher(frame).results().iterator();
                    VARYING.matcher(line.group(3))
                            .results()
                            .forEach(printed ->
                                    realNumbers.put(printed.group(), real.next().group()));
                }
            }
            peers.values().forEach(WirePeer::close);
        }
    }
}
