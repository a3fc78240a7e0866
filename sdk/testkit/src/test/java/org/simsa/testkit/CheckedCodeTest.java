package org.simsa.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.simsa.testkit.Versions.ask;

import java.time.Duration;
import java.time.Instant;
import java.util.Random;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.simsa.api.Client;
import org.simsa.api.Keep;
import org.simsa.api.Message;
import org.simsa.api.ModuleInfo;
import org.simsa.api.SimsaModule;
import org.simsa.core.state.types.ChangeableValues;
import org.simsa.core.state.types.JdkValues;
import org.simsa.core.versions.ModuleSource;
import org.simsa.spi.guard.GivenUpCode;
import org.simsa.spi.replay.TimeAndChance;
import org.simsa.spi.woven.RoutedRandom;
import org.simsa.testkit.clock.CheckedCode;

class CheckedCodeTest {
    private final TestServer server = new TestServer();

    /** Gives only chance. */
    static final class Seeded extends TimeAndChance {
        private final Random random = new Random(5);

        @Override
        public Instant instant() {
            return Instant.EPOCH;
        }

        @Override
        public long millis() {
            return 0;
        }

        @Override
        public long nanoTime() {
            return 0;
        }

        @Override
        public Random random() {
            return random;
        }

        @Override
        public void cannotReplay(String what) {}
    }

    @ModuleInfo(name = "Dice")
    public static final class Dice implements SimsaModule {
        @Keep
        Random random = new Random();

        @Keep
        Random same = random;

        @Keep
        Runnable later;

        final Supplier<Instant> clock = Instant::now;
        final Instant made = Instant.now();

        @Override
        public void onMessage(Client from, Message message) {
            switch (message.text()) {
                case "seed" -> random.setSeed(7);
                case "lambda" -> later = () -> random.nextInt();
                case "days" ->
                    from.send("" + Duration.between(made, clock.get()).toDays());
                case "routed" -> {
                    TimeAndChance before = TimeAndChance.use(new Seeded());
                    from.send(random.nextLong() + " " + (random == same));
                    TimeAndChance.use(before);
                }
                default -> from.send("" + random.nextGaussian());
            }
        }
    }

    @AfterEach
    void stop() {
        server.close();
    }

    private static SimsaModule woven() {
        return ModuleSource.construct(CheckedCode.load(Dice.class), "");
    }

    @Test
    void aKeptRandomStaysRoutedThroughASwapAndARestart() {
        String expected = new Random(5).nextLong() + " true";
        TestModule dice = server.deploy(CheckedCodeTest::woven);
        TestClient ann = dice.join("Ann");
        dice.swap();
        assertThat(ask(ann, "routed")).isEqualTo(expected);
        ask(ann, "draw");
        server.restart();
        assertThat(ask(dice.join("Ann"), "routed")).isEqualTo(expected);
    }

    @Test
    void aKeptRandomWithASeedGoesOnWhereItWas() {
        Random expected = new Random(7);
        TestModule dice = server.deploy(CheckedCodeTest::woven);
        TestClient ann = dice.join("Ann");
        ask(ann, "seed");
        assertThat(ask(ann, "draw")).isEqualTo("" + expected.nextGaussian());
        dice.swap();
        assertThat(ask(ann, "draw")).isEqualTo("" + expected.nextGaussian());
        server.restart();
        assertThat(ask(dice.join("Ann"), "routed")).isEqualTo(expected.nextLong() + " true");
    }

    @Test
    void aPlainRandomThatWasKeptStillLoads() {
        TestModule dice = server.deploy(Dice::new);
        TestClient ann = dice.join("Ann");
        ask(ann, "seed");
        dice.swap(CheckedCodeTest::woven);
        assertThat(ask(ann, "draw")).isEqualTo("" + new Random(7).nextGaussian());
    }

    @Test
    void aRoutedRandomIsStoredAlikeUntilItIsUsedAndCanBePutBack() {
        Random random = new RoutedRandom();
        assertThat(JdkValues.write(random).bytes())
                .isEqualTo(JdkValues.write(new RoutedRandom()).bytes());
        Runnable putBack = ChangeableValues.remember(random);
        long first = random.nextLong();
        assertThat(((Random) JdkValues.read(JdkValues.write(random))).nextLong())
                .isEqualTo(random.nextLong());
        random.setSeed(1);
        putBack.run();
        assertThat(JdkValues.write(random).bytes())
                .isEqualTo(JdkValues.write(new RoutedRandom()).bytes());
        assertThat(random.nextLong()).isEqualTo(first);
    }

    @Test
    void aKeptLambdaIsStillRefused() {
        TestModule dice = server.deploy(CheckedCodeTest::woven);
        TestClient ann = dice.join("Ann");
        ask(ann, "lambda");
        assertThatThrownBy(dice::swap).hasMessageContaining("a lambda");
    }

    @Test
    void advanceMovesEvenAReferenceThatWasMadeBefore() {
        TestClient ann = server.deploy(CheckedCodeTest::woven).join("Ann");
        server.advance(Duration.ofHours(80));
        assertThat(ask(ann, "days")).isEqualTo("3");
    }

    @Test
    void eachLoadCanBeGivenUpAlone() {
        SimsaModule first = woven();
        SimsaModule second = woven();
        GivenUpCode.giveUp(first.getClass().getClassLoader());
        second.onMessage(null, Message.of("seed"));
        assertThatThrownBy(() -> first.onMessage(null, Message.of("seed"))).isInstanceOf(GivenUpCode.GivenUp.class);
    }
}
