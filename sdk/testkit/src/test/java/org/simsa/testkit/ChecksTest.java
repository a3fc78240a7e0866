package org.simsa.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.simsa.api.Admit;
import org.simsa.api.Alarm;
import org.simsa.api.Atomic;
import org.simsa.api.Client;
import org.simsa.api.Keep;
import org.simsa.api.Message;
import org.simsa.api.ModuleContext;
import org.simsa.api.ModuleInfo;
import org.simsa.api.On;
import org.simsa.api.Rooms;
import org.simsa.api.Shared;
import org.simsa.api.SimsaModule;
import org.simsa.api.TypedModule;
import org.simsa.api.View;

/** What each line of a check means, through the testkit's own way of running a file. */
class ChecksTest {
    @ModuleInfo(name = "Cards")
    @Rooms(size = 2, hold = "10m", patchTime = "1s")
    @Atomic
    public static class Cards implements TypedModule {
        static int loads;

        record Entry(Optional<String> password) {}

        @Keep
        Map<Client, List<Integer>> hands = new LinkedHashMap<>();

        @Shared
        List<Integer> table = new ArrayList<>();

        @Shared
        int timeouts;

        int lucky = new Random().nextInt(1000);
        ModuleContext context;

        @Override
        public void onStart(ModuleContext given) {
            context = given;
        }

        @Override
        public void onJoin(Client client) {
            hands.put(client, new ArrayList<>(List.of(1, 2)));
        }

        @Admit
        void admit(Client who, Entry entry) {
            if (!entry.password().equals(context.setting("password"))) {
                throw new IllegalArgumentException("Wrong password.");
            }
        }

        @View
        List<Integer> hand(Client me) {
            return hands.get(me);
        }

        @On
        void play(Client from, Integer card) {
            table.add(card);
            if (!hands.get(from).remove(card)) {
                throw new IllegalArgumentException("You do not hold that card.");
            }
            context.alarm("tooSlow", Duration.ofSeconds(30));
        }

        @Alarm
        void tooSlow() {
            timeouts++;
        }

        @On
        Map<String, Object> facts(Client from) {
            return Map.of(
                    "loads",
                    ++loads,
                    "lucky",
                    lucky,
                    "day",
                    LocalDate.now(),
                    "drawn",
                    context.random().nextInt(1000));
        }

        @On
        int say(Client from, String text) {
            context.broadcastExcept(from, Message.of(from.name() + " says " + text));
            from.send("said", text);
            return 1;
        }

        @On
        long busy(Client from) {
            long began = System.nanoTime();
            while (System.nanoTime() - began < 90e9) {
                Thread.onSpinWait();
            }
            return (System.nanoTime() - began) / 1_000_000_000;
        }

        @On
        void fuse(Client from) {
            context.after(Duration.ofSeconds(1), () -> table.get(7));
        }

        @On
        void thread(Client from) {
            CompletableFuture.runAsync(
                    () -> from.send("from afar"), CompletableFuture.delayedExecutor(50, TimeUnit.MILLISECONDS));
        }

        @On
        void flood(Client from) {
            context.every(Duration.ofMillis(1), () -> from.send("x".repeat(1 << 19)));
        }
    }

    @ModuleInfo(name = "Plain")
    public static class Plain implements SimsaModule {
        @Override
        public void onMessage(Client from, Message message) {
            from.send("" + 100 / Integer.parseInt(message.text()));
        }
    }

    @TempDir
    Path folder;

    private Path file(String lines) throws IOException {
        return Files.writeString(folder.resolve("a.check"), lines.replace(';', '\n'));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "ann joins;bob joins;ann> play 5000;ann is refused do not hold;bob sees {\"table\": [], \"timeouts\": 0}",
                "ann joins blue;bob joins blue;restart;bob returns;wait 9m;cy joins blue;cy is refused;wait 2m;cy joins blue;cy sees {\"table\": []}",
                "ann joins;ann> play 1;ann> play 2;ann sees {\"table\": [1, 2.0]};swap;wait 30s;ann sees exactly {\"table\": [1, 2], \"timeouts\": 1, \"hand\": []}",
                "setting password two words;ann joins;ann is refused Wrong;ann joins with {\"password\": \"two words\"};ann sees {}",
                "ann joins;bob joins;ann> play 9;bob> play 1;ann is refused;ann is refused do ... hold",
                "ann joins;ann> play 9;ann> play 1;ann< {\"type\":\"error\"...",
                "ann joins;bob joins;ann> say hi;ann> say ho;bob< ann ... hi;bob< ...ho;bob hears nothing;ann< {\"data\": \"hi\", \"type\": \"said\"};ann< ...\"ho\"};ann gets 1",
                "ann joins;ann> facts;ann gets {\"loads\": 1, \"day\": \"2026-01-01\"};wait 12h;swap;ann> facts;ann gets {\"loads\": 1, \"day\": \"2026-01-02\"}",
                "ann joins;ann> busy;ann gets 90",
                "ann joins;ann> play 9;ann is refused \"do not hold\"",
                "ann joins;ann> fuse;wait 1s;module throws IndexOutOfBounds",
                "ann joins;ann> thread;ann< from afar",
                "replay {};start;ann joins;ann> play 1;ann drops;bob joins;wait 10m;bob sees {\"timeouts\": 1};bob> say hi;bob gets 1"
            })
    void theseChecksPass(String lines) throws IOException {
        Path file = file(lines);
        assertDoesNotThrow(() -> Checks.run(Cards.class, file));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            ann joins;ann> play 9;ann sees {}                        | 2: ann was refused, and no line expects | at org.simsa.testkit.ChecksTest$Cards.play(
            ann joins;ann> play 9;ann> play 8;ann is refused         | 2: ann was refused, and no line expects | do not hold
            a joins x;b joins x;c joins x;a sees {}                  | 3: c was refused, and no line expects   | the room x is full
            ann joins;ann> play 1;ann is refused                     | 3: ann was not refused                  | no refusal
            ann joins;ann> play 9;ann is refused no such card        | 3: ann was refused for another reason   | do not hold
            ann joins;ann> play 1;ann sees {"table": [1, 2]}         | 3: ann sees something else              | table: expected [1,2], came [1]
            ann joins;ann sees {"hand": [2, 1]}                      | 2: ann sees something else              | the same in another order
            ann joins;ann sees {"tabel": []}                         | 2: ann sees something else              | no such member
            ann joins;ann sees exactly {"table": []}                 | 2: ann sees something else              | hand: expected no such member
            ann joins;ann> play 1;ann gets null                      | 3: ann got no reply                     | came:     nothing
            ann joins;ann> say hi;ann gets 2                         | 3: ann got another reply                | came:     1
            ann joins;ann> say hi;ann> play 1;ann gets 1             | 4: ann got no reply                     | expected: 1
            ann joins;ann< ...                                       | 2: ann was sent nothing                 | came:     nothing
            a joins;b joins;a> say hi;a> say ho;b< a says ho         | 5: b was sent something else            | a says hi
            a joins;b joins;a> say hi;b< says ...                    | 4: b was sent something else            | a says hi
            a joins;b joins;a> say hi;b hears nothing                | 4: b was sent something                 | a says hi
            ann joins;ann> fuse;wait 5s;ann sees {}                  | 3: The module threw                     | at ChecksTest.java:
            ann joins;restart;ann> play 1;ann sees {}                | 3: ann is not connected                 | ann> play 1
            ann joins;restart;ann sees {}                            | 3: ann has no state                     | came:     nothing
            ann joins;ann drops;ann sees {}                          | 3: ann has no state                     | not connected
            ann joins;ann leaves;ann is disconnected                 | 3: ann has left or dropped              | not disconnected by the module
            ann joins;ann> thread;ann hears nothing                  | 3: ann was sent something               | from afar
            ann joins;module throw                                   | 2: 'module throw' is no verb            | 'module throws'
            replay {};rooms {"size": 3};start;a joins;b joins;c joins;c sees {} | 6: The room would refuse     | size = 2
            replay {};rooms {"hold": "1m"};start;a joins;a drops;a sees {}      | 5: The hold in @Rooms is not | delete the line
            ann joins;ann is disconnected                            | 2: ann is still connected               | line:
            ann joins;store has wins 1                               | 2: The store has something else         | came:     null
            ann joins;ann> flood;wait 1s;ann sees {}                 | 3: The module has sent more than 64 MiB | wait 1s
            ann joins;ann> <_MSG>;ann sees {}                        | 2: No client can send this              | envelope
            replay {};expect everything;start;timer 4                | 4: The module is not waiting for that   | number 4
            replay {};expect everything;start;ann joins;end          | 4: ann sees a change that no line       | table
            replay {};expect everything;restore base64:AAAA          | 3: The recording does not fit the code  | damaged
            """)
    void theseFailAtTheirLine(String lines, String sentence, String detail) throws IOException {
        Path file = file(lines);
        assertThatThrownBy(() -> Checks.run(Cards.class, file))
                .isInstanceOf(ModuleFailure.class)
                .hasMessageContainingAll("a.check:" + sentence, detail);
    }

    @Test
    void aSeedGivesTheSameNumbersEachTimeAndAnotherSeedOthers() throws IOException {
        List<String> came = Checks.in(
                        Cards.class,
                        file("#;X;#;X;#;seed 0;X;#;seed 5;X"
                                .replace("X", "ann joins;ann> facts;ann gets {\"lucky\": -1, \"drawn\": -1}")))
                .stream()
                .map(check -> catchThrowable(check::run).getMessage().replaceFirst("(?s).*came: ", ""))
                .toList();

        assertThat(came.subList(0, 3)).containsOnly(came.get(0));
        assertThat(came.get(3)).contains("lucky: expected -1").isNotEqualTo(came.get(0));
    }

    @Test
    void aPlainModuleRefusesByThrowingAndEachFailureOfAFileIsTold() throws IOException {
        Path file = file(
                "# One;a joins;a> 0;a is refused Arithmetic;a> 4;a< 25;# Two;a joins;a> 0;a hears nothing;# Three;a joins;a sees {}");

        assertThat(Checks.in(Plain.class, file)).map(Checks.Case::title).containsExactly("One", "Two", "Three");
        assertThatThrownBy(() -> Checks.run(Plain.class, file))
                .hasMessageNotContaining("One")
                .hasMessageContainingAll("a.check:9: a was refused", "/ by zero", "a.check:13: a has no state");
        assertThatThrownBy(() -> Checks.run(Plain.class, folder.resolve("b.check")))
                .hasMessageContaining("no such file");
    }
}
