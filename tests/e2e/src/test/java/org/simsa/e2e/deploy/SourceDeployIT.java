package org.simsa.e2e.deploy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.simsa.e2e.deploy.DeployFolder.ask;
import static org.simsa.e2e.deploy.DeployFolder.counter;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.simsa.harness.Manual;
import org.simsa.harness.WirePeer;

class SourceDeployIT extends SharedServer {
    @Test
    void theManualsModuleServesAndARenamedFileKeepsItsClients() throws IOException {
        folder.deploy("Shout.java", Manual.page("modules/modules.md").exampleWith("class Shout"));
        WirePeer client = clientOf("Shout");
        assertThat(client.sendMessage("hello").readMessage()).isEqualTo("hello!");
        Files.move(folder.mark().path("Shout.java"), folder.path("my first module.JAVA"));
        folder.awaitServing("my first module.JAVA");
        assertThat(client.sendMessage("again").readMessage()).isEqualTo("again!");
    }

    @Test
    void packagesNestedClassesAndOtherPartsOfTheJdkWork() {
        folder.deploy("homework.java", """
                package school.week1;

                import org.simsa.api.*;

                public class Outer {
                  record Answer(String text) {}

                  @ModuleInfo(name = "Tom & \\"Jerry\\" é")
                  public static class Inner extends Base {
                    public void onMessage(Client from, Message message) {
                      from.send(new Answer(javax.xml.XMLConstants.XML_NS_PREFIX + java.sql.Types.INTEGER).text());
                    }
                  }
                }

                abstract class Base implements SimsaModule {}
                """);
        assertThat(ask(server.client("Pupil", "Tom & \"Jerry\" é"))).isEqualTo("xml4");
    }

    @ParameterizedTest
    @CsvSource({"UTF-8, true", "UTF-16LE, true", "UTF-16BE, true", "UTF-16LE, false", "windows-1252, false"})
    void filesAreReadAsWindowsEditorsSaveThem(String charset, boolean marked) {
        String text =
                (marked ? "\uFEFF" : "") + counter("Saved", "\"grüß €\"", "").replace("\n", "\r\n");
        folder.deploy("Saved.java", text.getBytes(Charset.forName(charset)));
        assertThat(ask(server.client(charset + marked, "Saved"))).startsWith("grüß € ");
    }

    @Test
    void aCompilerErrorShowsFileLineAndCaret() {
        String[] lines = {"Typo.java:2: error: cannot find symbol", "\n    int x = y;\n", "\n            ^\n"};
        folder.refuse("Typo.java", "class Typo {\r\n\tint x = y;\r\n}\r\n", lines);
        folder.refuse("Pasted.java", "class\u00a0Pasted {}", "Pasted.java:1: error", "non-breaking space");
        assertThat(diag()).contains(lines[0], "int x = y;", "^");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            @ModuleInfo(name = "Flawed") |                      | Put @ModuleInfo(name = "Flawed") on the line above
            name = "Flawed"              | name = "<b>"         | the name in @ModuleInfo must not hold
            name = "Flawed"              | name = "echoupper"   | in use by echo.jar. Change the name in @ModuleInfo
            public class                 | class                | must be public
            implements SimsaModule       |                      | Add 'implements SimsaModule'
            int count;                   | int count; Flawed(int n) {} | needs a public constructor
            int count; | int count; @org.osgi.service.component.annotations.Reference Runnable r; | needs @Component
            """)
    void aFlawedClassIsToldWhatToChange(String part, String replacement, String advice) {
        folder.refuse(
                "Flawed.java", counter("Flawed", "1", "").replace(part, Objects.toString(replacement, "")), advice);
    }

    @Test
    void aCopiedFileCannotTakeOverTheOriginalsName() {
        folder.deploy("Original.java", counter("Original", "\"mine\"", ""));
        folder.refuse("Copy.java", counter("Original", "\"theirs\"", ""), "in use by Original.java", "@ModuleInfo");
        assertThat(ask(clientOf("Original"))).isEqualTo("mine 1");
    }

    @Test
    void anExceptionNamesTheLineAndRepeatsAreCounted() {
        folder.deploy("Divide.java", counter("Divide", "100 / Integer.parseInt(message.text())", ""));
        WirePeer client = clientOf("Divide");
        for (int i = 0; i < 100; i++) {
            assertThat(client.sendMessage("0").read()).startsWith("<ERROR>").contains("Divide.java:7");
        }
        assertThat(client.sendMessage("4").readMessage()).isEqualTo("25 1");
        folder.awaitLog("Divide threw ArithmeticException at Divide.java:7", "100 times");
        assertThat(folder.log().lines().filter(line -> line.contains("ArithmeticException")))
                .hasSizeLessThan(5);
    }

    @Test
    void aStuckCallbackIsReportedAndItsModuleCanBeReplacedOrKilled() {
        String nap = "String nap() { try { Thread.sleep(600_000); } catch (InterruptedException e) {} return \"\"; }";
        folder.deploy("Stuck.java", counter("Stuck", "nap()", nap));
        WirePeer client = clientOf("Stuck");
        client.sendMessage("first").sendMessage("second");
        folder.awaitLog("Stuck: A callback has run for more than", "Stuck.nap(Stuck.java:9)");
        folder.deploy("Stuck.java", counter("Stuck", "(message.text().equals(\"nap\") ? nap() : message)", nap));
        // The sender may also be told that its first message was given up.
        assertThat(Stream.generate(client::read)
                        .filter(frame -> !frame.startsWith("<ERROR>"))
                        .findFirst())
                .contains("<_MSG>second 1</_MSG>");

        client.sendMessage("nap");
        folder.mark().awaitLog("Stuck: A callback has run for more than");
        server.admin("kill", "Stuck").outOrFail();
        assertThat(client.readToEnd()).endsWith(WirePeer.QUIT);
    }

    @Test
    void threadsOfTheModulesOwnMaySend() {
        folder.deploy("Threads.java", counter("Threads", "0", """
                public void onJoin(Client client) {
                  for (String name : java.util.List.of("a", "b", "c")) {
                    new Thread(() -> { for (int i = 0; i < 2000; i++) client.send(name + i); }).start();
                  }
                }
                """));
        WirePeer client = clientOf("Threads");
        Map<Character, Integer> counts = new HashMap<>();
        for (int i = 0; i < 6000; i++) {
            String message = client.readMessage();
            assertThat(message.substring(1)).isEqualTo("" + (counts.merge(message.charAt(0), 1, Integer::sum) - 1));
        }
    }
}
