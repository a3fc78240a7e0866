package org.simsa.runner.code;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.simsa.api.SimsaModule;
import org.simsa.harness.JarBuilder;
import org.simsa.spi.guard.GivenUpCode;

class ModuleCodeTest {
    private static final String LIBRARY = """
            package cards;
            public class Deck { public static Object random() { return new java.util.Random(); } }""";
    private static final String MODULE = """
            package my.game;
            import org.simsa.api.*;
            @ModuleInfo(name = "Game")
            public class Game implements SimsaModule {
              public void onMessage(Client from, Message message) {}
              public String toString() {
                return new java.util.Random().getClass().getSimpleName() + " " + cards.Deck.random().getClass().getSimpleName();
              }
            }""";

    @TempDir
    Path folder;

    private List<Path> jars() throws IOException {
        JarBuilder own = new JarBuilder(MODULE, LIBRARY).without("cards").header("Implementation-Version", "3");
        return List.of(
                Files.write(folder.resolve("my game.jar"), own.bytes()),
                Files.write(folder.resolve("cards.jar"), new JarBuilder(LIBRARY).bytes()));
    }

    @ParameterizedTest
    @EnumSource
    void onlyTheModulesOwnClassesAreRouted(Weaving weaving) throws IOException {
        ModuleCode code = ModuleCode.load("my.game.Game", jars(), weaving);
        try {
            SimsaModule module = code.create();
            assertThat(module).hasToString("RoutedRandom Random");
            assertThat(code.code().getPackage().getImplementationVersion()).isEqualTo("3");
            GivenUpCode.giveUp(code.loader());
            if (weaving == Weaving.CHECK) {
                assertThatThrownBy(module::toString).isInstanceOf(GivenUpCode.GivenUp.class);
            } else {
                assertThat(module).hasToString("RoutedRandom Random");
            }
        } finally {
            code.close();
        }
    }

    @Test
    void aLocalRunsOwnCodeIsTheEntryThatHoldsItsClass() throws IOException {
        Path classes = folder.resolve("my classes");
        for (Map.Entry<String, byte[]> file :
                new JarBuilder(MODULE, LIBRARY).without("cards").files().entrySet()) {
            Files.createDirectories(classes.resolve(file.getKey()).getParent());
            Files.write(classes.resolve(file.getKey()), file.getValue());
        }
        Path relative = Path.of("").toAbsolutePath().relativize(classes);
        ModuleCode code = ModuleCode.load("my.game.Game", List.of(jars().get(1), relative), Weaving.LOCAL_RUN);
        try {
            assertThat(code.create()).hasToString("RoutedRandom Random");
        } finally {
            code.close();
        }
    }
}
