package org.simsa.deploy.artifact;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ModuleSourcesTest {
    private static final String MODULE =
            "/** See GameTest. */\n@ModuleInfo(type = \"GAME\", name = \"Game\") class Game {}";
    private static final String TEST = "import static org.junit.Assert.*; class GameTest {}";

    @TempDir
    Path home;

    private Set<String> listed(String... paths) throws IOException {
        Path folder = Files.createTempDirectory(home, "module");
        for (String path : paths) {
            Files.createDirectories(folder.resolve(path).getParent());
            Files.createFile(folder.resolve(path));
        }
        return ModuleFolder.list(folder).keySet();
    }

    @Test
    void testsAndBuildOutputBesideSrcAreLeftOut() throws IOException {
        assertThat(listed("src/A.java", "test/a/T.java", "Tests/T.java", "bin/A.java", "out/production/A.class"))
                .containsExactly("src/A.java");
        assertThat(listed(
                        "app/src/main/java/A.java",
                        "app/src/test/java/T.java",
                        "app/src/integrationTest/java/T.java",
                        "app/src/it/java/T.java",
                        "app/build/generated/G.java"))
                .containsExactly("app/src/main/java/A.java");
    }

    @Test
    void packagesAndResourcesOfThoseNamesStay() throws IOException {
        assertThat(listed("A.java", "test/B.java", "build/C.java")).hasSize(3);
        assertThat(listed("src/it/A.java", "src/it/test/B.java", "test/questions.txt"))
                .hasSize(3);
    }

    @Test
    void aTestAmongTheSourcesIsLeftOutUnlessTheModuleNeedsIt() {
        assertThat(ModuleSources.testsAmong(Map.of("g/Game.java", MODULE, "g/GameTest.java", TEST)))
                .containsExactly("g/GameTest.java");
        assertThat(ModuleSources.testsAmong(Map.of("g/Game.java", MODULE + " GameTest.class", "g/GameTest.java", TEST)))
                .isEmpty();
        assertThat(ModuleSources.testsAmong(Map.of("Game.java", TEST + MODULE))).isEmpty();
    }

    @Test
    void theModulesNameIsFoundWithoutCompiling() {
        assertThat(ModuleSources.moduleNameIn(Map.of("Game.java", MODULE + "}")))
                .hasValue("Game");
        assertThat(ModuleSources.moduleNameIn(Map.of("GameTest.java", TEST))).isEmpty();
    }
}
