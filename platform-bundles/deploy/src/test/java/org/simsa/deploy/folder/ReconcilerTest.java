package org.simsa.deploy.folder;

import static org.assertj.core.api.Assertions.assertThat;
import static org.simsa.deploy.folder.SampleJar.library;
import static org.simsa.deploy.folder.SampleJar.module;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.osgi.framework.Constants;
import org.simsa.deploy.Deployments.FileStatus;
import org.simsa.deploy.Deployments.Totals;
import org.simsa.spi.admin.StatePolicy;

class ReconcilerTest {
    @TempDir
    Path home;

    private ReconcilerFixture folder;

    @BeforeEach
    void start() throws Exception {
        folder = new ReconcilerFixture(home);
    }

    @AfterEach
    void stop() throws Exception {
        folder.close();
    }

    private void restart() throws Exception {
        stop();
        start();
        folder.settle();
    }

    private static SampleJar failing(String version) {
        return module("Dice", version).with(SampleJar.FAILURE, "its start threw.");
    }

    @Test
    void aFileServesUntilItIsDeleted() throws IOException {
        folder.deploy("dice.jar", module("Dice", "1"));
        assertThat(folder.status("dice.jar")).isEqualTo(new FileStatus("dice.jar", true, "", List.of("Dice"), "Dice"));

        folder.delete("dice.jar");
        folder.settle();
        assertThat(folder.installed()).isEmpty();
        assertThat(folder.reconciler.files()).isEmpty();
        assertThat(home.resolve("store")).isDirectoryNotContaining("glob:**.jar");
    }

    @Test
    void aSavedFileTakesOverAndTheOldBundleGoes() throws IOException {
        folder.deploy("dice.jar", module("Dice", "1"));
        folder.deploy("dice.jar", module("Dice", "2"));
        assertThat(folder.hosted.takeovers).containsExactly("Dice 1 -> Dice 2");
        assertThat(folder.installed()).containsExactly("Dice 2");
        assertThat(folder.reconciler.totals()).isEqualTo(new Totals(2, 0));
    }

    @Test
    void aFailedSwapLeavesTheOldVersionAndIsNotRepeated() throws IOException {
        folder.deploy("dice.jar", module("Dice", "1"));
        folder.deploy("dice.jar", failing("2"));
        folder.reconciler.touched("dice.jar");
        folder.settle();
        assertThat(folder.status("dice.jar").problem()).isEqualTo("its start threw. The last good version is serving.");
        assertThat(folder.installed()).containsExactly("Dice 1");
        assertThat(folder.hosted.attempts).containsExactly("Dice 1", "Dice 2");
        assertThat(folder.reconciler.totals()).isEqualTo(new Totals(1, 1));
    }

    @Test
    void theLastGoodVersionServesForAHalfWrittenFileEvenAfterARestart() throws Exception {
        folder.deploy("dice.jar", module("Dice", "1"));
        folder.save("dice.jar", Arrays.copyOf(module("Dice", "2").bytes(), 100));
        folder.settle();
        restart();
        assertThat(folder.status("dice.jar").problem()).endsWith("The last good version is serving.");
        assertThat(folder.installed()).containsExactly("Dice 1");
    }

    @Test
    void aSaveDuringASwapWaitsForIt() throws IOException {
        folder.deploy("dice.jar", module("Dice", "1"));
        CompletableFuture<Void> held = folder.hosted.holdStarts();
        folder.save("dice.jar", module("Dice", "2"));
        folder.stepUntil(() -> folder.hosted.attempts.contains("Dice 2"));
        folder.save("dice.jar", module("Dice", "3"));
        folder.reconciler.step();
        assertThat(folder.reconciler.outcome("dice.jar")).isEmpty();

        held.complete(null);
        folder.settle();
        assertThat(folder.hosted.takeovers).containsExactly("Dice 1 -> Dice 2", "Dice 2 -> Dice 3");
        assertThat(folder.installed()).containsExactly("Dice 3");
    }

    @Test
    void onlyTheNewerOfTwoVersionsStartsAndTheOlderFollowsWhenItGoes() throws IOException {
        folder.save("dice-1.jar", module("Dice", "1"));
        folder.deploy("dice-2.jar", module("Dice", "2"));
        assertThat(folder.hosted.attempts).containsExactly("Dice 2");
        assertThat(folder.status("dice-1.jar").problem()).contains("dice-2.jar holds the newer 2.0.0");

        folder.delete("dice-2.jar");
        folder.settle();
        assertThat(folder.hosted.takeovers).containsExactly("Dice 2 -> Dice 1");
        assertThat(folder.status("dice-1.jar").serving()).isTrue();
    }

    @Test
    void aModuleNameStaysWithTheFileThatRunsIt() throws IOException {
        folder.deploy("first.jar", module("Dice", "1"));
        folder.deploy("a.jar", module("Other", "2").with(SampleJar.MODULE, "DICE"));
        assertThat(folder.status("a.jar").problem()).startsWith("the module name DICE is in use by first.jar.");
        assertThat(folder.hosted.attempts).containsExactly("Dice 1");
    }

    @Test
    void aFileThatComesWithinTheGraceReplacesTheDeletedOne() throws IOException {
        folder.setGrace("10m");
        folder.deploy("dice-1.jar", module("Dice", "1"));
        folder.delete("dice-1.jar");
        folder.settle();
        assertThat(folder.installed()).containsExactly("Dice 1");

        folder.deploy("dice-2.jar", module("Dice", "2"));
        assertThat(folder.hosted.takeovers).containsExactly("Dice 1 -> Dice 2");
        assertThat(folder.installed()).containsExactly("Dice 2");
    }

    @Test
    void aBrokenFileTakesItsLastGoodVersionToANewNameButNotToAnotherEnding() throws IOException {
        folder.deploy("dice.jar", module("Dice", "1"));
        folder.save("dice.jar", new byte[] {'P', 'K'});
        folder.settle();
        Files.move(home.resolve("deploy/dice.jar"), home.resolve("deploy/game.jar"));
        folder.settle();
        assertThat(folder.status("game.jar").problem()).endsWith("The last good version is serving.");

        Files.move(home.resolve("deploy/game.jar"), home.resolve("deploy/game.jar.zip"));
        folder.stepUntil(() -> folder.installed().isEmpty());
        assertThat(folder.hosted.attempts).containsExactly("Dice 1");
    }

    @Test
    void aModuleStartsWhenItsLibraryComesAndIsRewiredToTheNextVersion() throws IOException {
        folder.deploy("dice.jar", module("Dice", "1").with(Constants.IMPORT_PACKAGE, "random"));
        assertThat(folder.status("dice.jar").problem()).startsWith("it needs the package random");

        folder.deploy("random.jar", library("random", "1"));
        assertThat(folder.status("dice.jar").serving()).isTrue();

        folder.deploy("random.jar", library("random", "2"));
        assertThat(folder.hosted.takeovers).containsExactly("random 1 -> random 2", "Dice 1 -> Dice 1");
        assertThat(folder.installed()).containsExactly("random 2", "Dice 1");
    }

    @Test
    void aHarmfulFileIsSetAsideUntilTheConsoleAsksForIt() throws Exception {
        folder.deploy("dice.jar", module("Dice", "1"));
        folder.hosted.suspect(folder.bundles().get(0), "it filled the heap.");
        folder.settle();
        assertThat(folder.installed()).isEmpty();
        restart();
        assertThat(folder.status("dice.jar").problem()).startsWith("it is set aside, because it filled the heap.");
        assertThat(folder.hosted.attempts).isEmpty();

        folder.reconciler.request("dice.jar", StatePolicy.DROP, false);
        folder.settle();
        assertThat(folder.status("dice.jar").serving()).isTrue();
        assertThat(folder.hosted.policies).containsExactly(StatePolicy.DROP);
    }

    @Test
    void aFirstVersionThatFailsStaysInstalledUntilTheNextComes() throws IOException {
        folder.deploy("dice.jar", failing("1"));
        assertThat(folder.status("dice.jar").problem()).isEqualTo("its start threw.");
        assertThat(folder.installed()).containsExactly("Dice 1");

        folder.deploy("dice.jar", module("Dice", "2"));
        assertThat(folder.installed()).containsExactly("Dice 2");
        assertThat(folder.hosted.takeovers).isEmpty();
    }
}
