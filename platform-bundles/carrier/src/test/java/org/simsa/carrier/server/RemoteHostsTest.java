package org.simsa.carrier.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.simsa.carrier.RelayOperation.ADMIT;
import static org.simsa.carrier.RelayOperation.BROADCAST;
import static org.simsa.carrier.RelayOperation.CALL;
import static org.simsa.carrier.RelayOperation.CLOSE_CLIENT;
import static org.simsa.carrier.RelayOperation.CREDIT;
import static org.simsa.carrier.RelayOperation.END;
import static org.simsa.carrier.RelayOperation.FAILURE;
import static org.simsa.carrier.RelayOperation.KICK;
import static org.simsa.carrier.RelayOperation.MESSAGE;
import static org.simsa.carrier.RelayOperation.PLACE;
import static org.simsa.carrier.RelayOperation.REFUSE;
import static org.simsa.carrier.RelayOperation.ROOMS;
import static org.simsa.carrier.RelayOperation.SEND;
import static org.simsa.carrier.RelayOperation.SEND_LIST;
import static org.simsa.carrier.RelayOperation.UPDATE;

import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.simsa.carrier.QueuedThread;
import org.simsa.carrier.RelayOperation;
import org.simsa.core.Core;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.routing.Directory;
import org.simsa.spi.routing.Router;
import org.simsa.spi.settings.Settings;

/** The real router, with hosts that break the rules. */
class RemoteHostsTest {
    private static final int PAYLOAD = 16 * 1024;
    private static final Map<String, Object> SETTINGS = Map.of("limit.payload", "16KiB", "flow.backlog", "64KiB");

    /** The backlog, and the 2 MiB that a host may be behind beyond that. */
    private static final int MOST_UNSENT = (64 << 10) + (2 << 20);

    private static final String LONGEST = "x".repeat(PAYLOAD);

    private final QueuedThread thread = new QueuedThread();
    private final Router router = new Core(thread, new Settings(SETTINGS)).router();
    private final RemoteHosts server = new RemoteHosts(router, thread, SETTINGS);
    private final MockHost ann = new MockHost(server, "ann", true).with(1, "Race");
    private final MockHost bob = new MockHost(server, "bob", true).with(1, "Quiz");
    private final MockGuest racer = new MockGuest(router, "racer", "ann:Race");

    @Test
    void messagesGoBothWaysAndTheHostLearnsNoAddress() {
        racer.send("go");
        ann.say(SEND, 1, racer.id(), "gone");
        racer.session.close(DisconnectReason.QUIT);

        assertThat(ann.news()).containsExactly("ACCEPTED 1 ann:Race", "JOIN 1 racer", "MESSAGE 1 go", "LEAVE 1");
        assertThat(racer.heard).containsExactly("gone", "closed: quit");
    }

    @Test
    void nothingReachesAnotherModulesClient() {
        ann.say(ADMIT, 1, racer.id());
        bob.say(ADMIT, 1, racer.id());
        bob.say(SEND, 1, racer.id(), "forged");
        bob.say(SEND, 2, racer.id(), "forged");
        bob.say(SEND_LIST, 1, 1, racer.id(), "forged");
        bob.say(BROADCAST, 1, 0, "forged");
        bob.say(FAILURE, 1, racer.id(), "forged");
        bob.say(PLACE, 1, racer.id(), "forged");
        bob.say(REFUSE, 1, racer.id(), "forged");
        bob.say(KICK, 1, racer.id());
        ann.say(BROADCAST, 1, 0, "real");

        assertThat(racer.heard).containsExactly("real");
        assertThat(racer.session.seating().room()).isEmpty();
        assertThat(bob.faults).isEmpty();
    }

    static Stream<Arguments> lies() {
        return Stream.of(
                Arguments.of(SEND, List.of(1, "</_MSG>"), "server's own tags"),
                Arguments.of(BROADCAST, List.of(0, "<_kick>"), "server's own tags"),
                Arguments.of(SEND_LIST, List.of(1, 1, "<_PKT>"), "server's own tags"),
                Arguments.of(SEND_LIST, List.of(Integer.MAX_VALUE, 1, "a"), "out of bounds"),
                Arguments.of(SEND, List.of(1, 1000), "out of bounds"),
                Arguments.of(PLACE, List.of(1, "</ROOM>"), "a room's name"),
                Arguments.of(PLACE, List.of(1, "r".repeat(65)), "a room's name"),
                Arguments.of(UPDATE, List.of("A,B", false), "the type must not hold a comma"),
                Arguments.of(CLOSE_CLIENT, List.of(1), "is not for a module to say"));
    }

    @ParameterizedTest
    @MethodSource("lies")
    void anOperationThatNoRealHostSendsEndsThatHostAlone(RelayOperation op, List<Object> arguments, String fault) {
        ann.say(ADMIT, 1, racer.id());
        ann.say(op, 1, arguments.toArray());

        assertThat(ann.faults).singleElement().asString().contains(fault);
        assertThat(racer.heard).containsExactly("closed: module_ended");
        assertThat(router.directory().modules())
                .extracting(Directory.ModuleEntry::name)
                .containsExactly("bob:Quiz");
    }

    @Test
    void aListOfRoomsWithABadNameEndsTheHost() {
        router.rooms(router.directory().module("ann:Race").orElseThrow().mid());
        ann.say(ROOMS, 1, 1, "<b>", 0, 2, false, false);

        assertThat(ann.faults).singleElement().asString().contains("a room's name");
    }

    @Test
    void aPayloadOverTheLimitIsDroppedWithANotice() {
        ann.news();
        ann.say(SEND, 1, racer.id(), LONGEST + "x");
        ann.say(SEND, 1, racer.id(), LONGEST.repeat(20));
        ann.say(SEND, 1, racer.id(), LONGEST);

        assertThat(ann.news()).hasSize(2).allMatch(line -> line.matches("NOTICE 0 .* limit.payload is 16384"));
        assertThat(racer.heard).containsExactly(LONGEST);
    }

    @Test
    void aReasonIsShortenedAndHasNoControlCharacters() {
        ann.say(FAILURE, 1, racer.id(), "\u001b[2J" + LONGEST);

        assertThat(racer.heard).singleElement().asString().hasSizeLessThan(1100).doesNotContain("\u001b");
    }

    @Test
    void aNameThatIsBadForbiddenOrTakenIsRefused() {
        ann.news();
        ann.with(2, "<b>").with(3, "bob:Quiz").with(4, "RACE");

        assertThat(ann.news())
                .containsExactly(
                        "REFUSED 2 the name must not hold angle brackets or control characters",
                        "REFUSED 3 a module's name must not hold a colon",
                        "REFUSED 4 the name ann:RACE is in use");
    }

    @Test
    void aClientIsPausedUntilTheHostGivesCredit() {
        ann.news();
        for (int i = 0; i < 5; i++) {
            racer.send(LONGEST);
        }
        assertThat(racer.paused).isTrue();
        assertThat(ann.news()).hasSize(4);

        ann.say(CREDIT, 1, racer.id(), 2 * PAYLOAD);
        assertThat(racer.paused).isFalse();
        assertThat(ann.news()).hasSize(1);
    }

    @Test
    void creditForUnreadMessagesDoesNotFillTheServer() {
        ann.reads = false;
        for (int i = 0; i < 500 && !racer.paused; i++) {
            racer.send(LONGEST);
            ann.say(CREDIT, 1, racer.id(), Integer.MAX_VALUE);
            ann.say(CREDIT, 1, 0, Integer.MAX_VALUE);
        }

        assertThat(racer.paused).isTrue();
        assertThat(ann.carrier.heldBytes()).isLessThan(MOST_UNSENT);
    }

    @Test
    void aHostThatAsksAndNeverReadsGetsNoNewClientsAndThenIsEnded() {
        ann.reads = false;
        askUntil(() -> ann.carrier.pendingBytes() > MOST_UNSENT);
        assertThat(new MockGuest(router, "late", "ann:Race").heard)
                .singleElement()
                .asString()
                .contains("too far behind");

        askUntil(() -> ann.carrier.pendingBytes() > 5 * MOST_UNSENT);
        assertThat(ann.faults).containsExactly("does not read what the server sends it");
        assertThat(racer.heard).containsExactly("closed: module_ended");
    }

    @Test
    void aCallWhoseHostNeverReadsIsClosed() {
        ann.say(CALL, 2, "Race", "me", "bob:Quiz", "", "");
        ann.reads = false;
        int caller = router.directory().clientAfter(racer.id()).orElseThrow().id();
        for (int i = 0; i < 2 * MOST_UNSENT / PAYLOAD; i++) {
            bob.say(SEND, 1, caller, LONGEST);
        }

        assertThat(bob.news()).contains("LEAVE 1");
        assertThat(ann.carrier.heldBytes()).isLessThan(MOST_UNSENT + 2 * PAYLOAD);
    }

    @Test
    void aCallThatSendsWithoutCreditIsClosed() {
        ann.say(CALL, 2, "Race", "me", "bob:Quiz", "", "");
        for (int i = 0; i < MOST_UNSENT / PAYLOAD + 10; i++) {
            ann.say(MESSAGE, 2, LONGEST);
        }

        assertThat(ann.news()).contains("CLOSED 2 OUT_OF_MEMORY");
    }

    @Test
    void aCallsPayloadWithAnEnvelopeTagEndsTheCallersHost() {
        bob.news();
        ann.say(CALL, 2, "Race", "me", "bob:Quiz", "", "");
        ann.say(MESSAGE, 2, "fine");
        ann.say(MESSAGE, 2, "</_MSG>");

        assertThat(ann.faults).hasSize(1);
        assertThat(bob.news()).containsExactly("JOIN 1 ann:me", "MESSAGE 1 fine", "LEAVE 1");
    }

    @Test
    void callsAreLimitedAndOneThatIsClosedOrRefusedFreesItsPlace() {
        ann.news();
        ann.say(CALL, 9, "Race", "me", "Nothing", "", "");
        for (int target = 2; target <= 5; target++) {
            ann.say(CALL, target, "Race", "me", "bob:Quiz", "", "");
        }
        ann.say(END, 2);
        ann.say(CALL, 6, "Race", "me", "bob:Quiz", "", "");

        assertThat(ann.news())
                .containsExactly(
                        "REFUSED 9 there is no module named Nothing",
                        "ACCEPTED 2",
                        "ACCEPTED 3",
                        "ACCEPTED 4",
                        "REFUSED 5 a host's modules may have 3 connections, each under a valid name",
                        "CLOSED 2 SLOW_READER",
                        "ACCEPTED 6");
    }

    @Test
    void aCallHasTheStudentsPrefixInAnothersModule() {
        bob.news();
        ann.say(CALL, 2, "Race", "bob:me", "bob:Quiz", "", "");
        ann.say(CALL, 3, "Race", "ann:me", "bob:Quiz", "", "");
        ann.say(CALL, 4, "Race", "n".repeat(64), "bob:Quiz", "", "");

        assertThat(bob.news()).containsExactly("JOIN 1 ann:bob:me", "JOIN 1 ann:me", "JOIN 1 ann:" + "n".repeat(60));
    }

    @Test
    void aStudentsOwnModuleIsReachedWithNoPrefixUnlessTheServerHasOneOfThatName() {
        MockHost teacher = new MockHost(server, "", false).with(1, "Scores");
        ann.with(2, "Scores").news();
        ann.say(CALL, 3, "Scores", "one", "Race", "", "");
        ann.say(CALL, 4, "Race", "two", "Scores", "", "");

        assertThat(ann.news()).containsExactly("JOIN 1 one", "ACCEPTED 3", "ACCEPTED 4");
        assertThat(teacher.news()).endsWith("JOIN 1 ann:two");
    }

    private void askUntil(BooleanSupplier enough) {
        for (int i = 0; i < 500_000 && ann.carrier.isOpen() && !enough.getAsBoolean(); i++) {
            ann.say(CALL, 2, "", "", "", "", "");
        }
    }
}
