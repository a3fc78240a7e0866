package org.simsa.testkit;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.Calendar;
import java.util.Date;
import java.util.GregorianCalendar;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.simsa.api.Client;
import org.simsa.api.Message;
import org.simsa.api.ModuleContext;
import org.simsa.api.ModuleInfo;
import org.simsa.api.Rooms;
import org.simsa.api.SimsaModule;

/** The time that a module reads from the JDK. All is in whole days, so that the real time of a test does not count. */
class ClockTest {
    private static final Instant BEGINNING = Instant.now();

    private final TestServer server = new TestServer();

    static final class Days {
        static long until(Instant time) {
            return Duration.between(ClockTest.BEGINNING, time.plus(Duration.ofHours(12)))
                    .toDays();
        }

        static long untilNow() {
            return until(Instant.now());
        }
    }

    @ModuleInfo(name = "Almanac")
    static class Almanac implements SimsaModule {
        final Clock held = Clock.systemUTC();
        final long startNanos = System.nanoTime();
        final List<Long> rung = new ArrayList<>();
        ModuleContext context;

        @Override
        public void onStart(ModuleContext given) {
            context = given;
            context.every(Duration.ofDays(4), () -> rung.add(Days.until(Instant.now())));
        }

        @Override
        public void onMessage(Client from, Message message) {
            from.send("" + Days.until(read(message.text())));
        }

        Instant read(String how) {
            ZoneId utc = ZoneOffset.UTC;
            return switch (how) {
                case "instant" -> Instant.now();
                case "millis" -> Instant.ofEpochMilli(System.currentTimeMillis());
                case "nanos" -> BEGINNING.plusNanos(System.nanoTime() - startNanos);
                case "local" ->
                    LocalDateTime.now().atZone(ZoneId.systemDefault()).toInstant();
                case "zoned" -> ZonedDateTime.now(utc).toInstant();
                case "clock" -> Clock.systemDefaultZone().instant();
                case "held" -> Instant.ofEpochMilli(held.millis());
                case "given" -> OffsetDateTime.now(held).toInstant();
                case "ticking" -> Clock.tickSeconds(utc).instant();
                case "source" -> InstantSource.system().instant();
                case "date" -> new Date().toInstant();
                case "calendar" -> Calendar.getInstance().toInstant();
                case "gregorian" -> new GregorianCalendar().toInstant();
                case "helper" -> BEGINNING.plus(Duration.ofDays(Days.untilNow()));
                case "fixed" -> Instant.now(Clock.fixed(BEGINNING, utc));
                default -> throw new IllegalArgumentException(how);
            };
        }
    }

    @ModuleInfo(name = "Almanac")
    @Rooms
    static final class Offloading extends Almanac {
        @Override
        public void onMessage(Client from, Message message) {
            context.whenDone(
                    CompletableFuture.supplyAsync(() -> Instant.now()),
                    (time, failure) -> from.send(Days.until(time) + " " + Days.until(read("instant"))));
        }
    }

    @AfterEach
    void stop() {
        server.close();
    }

    private static String ask(TestClient client, String how) {
        client.send(how);
        return client.awaitMessage().text();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "instant",
                "millis",
                "nanos",
                "local",
                "zoned",
                "clock",
                "held",
                "given",
                "ticking",
                "source",
                "date",
                "calendar",
                "gregorian",
                "helper"
            })
    void eachClockIsRealAtFirstAndThenMovesWithTheTest(String how) {
        TestClient ann = server.deploy(Almanac::new).join("Ann");
        assertThat(ask(ann, how)).isEqualTo("0");
        server.advance(Duration.ofDays(3));
        server.advance(Duration.ofDays(4));
        assertThat(ask(ann, how)).isEqualTo("7");
    }

    @Test
    void aTimerReadsTheTimeAtWhichItFellDue() {
        Almanac almanac = new Almanac();
        server.deploy(() -> almanac);
        server.advance(Duration.ofDays(10));
        assertThat(almanac.rung).containsExactly(4L, 8L);
    }

    @Test
    void aFixedClockAndTheTestsOwnStay() {
        TestClient ann = server.deploy(Almanac::new).join("Ann");
        server.advance(Duration.ofDays(3));
        assertThat(ask(ann, "fixed")).isEqualTo("0");
        assertThat(Days.until(Instant.now())).isZero();
    }

    @Test
    void aModuleThatComesLaterFollowsInItsRoomsAndOffloadedWork() {
        server.advance(Duration.ofDays(3));
        TestClient ann = server.deploy(Offloading::new).join("Ann");
        assertThat(ask(ann, "")).isEqualTo("3 3");
    }

    @Test
    void eachServerHasItsOwnTime() {
        TestModule almanac = server.deploy(Almanac::new);
        try (TestServer other = new TestServer()) {
            TestClient bob = other.deploy(Almanac::new).join("Bob");
            server.advance(Duration.ofDays(3));
            other.advance(Duration.ofDays(1));
            almanac.swap();
            assertThat(List.of(ask(almanac.join("Ann"), "instant"), ask(bob, "instant")))
                    .containsExactly("3", "1");
        }
    }
}
