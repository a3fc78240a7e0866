package org.simsa.core.events;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.simsa.core.events.PaperHost.at;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.simsa.api.Client;
import org.simsa.api.Message;
import org.simsa.api.ModuleConnection;
import org.simsa.api.ModuleContext;
import org.simsa.api.Scheduled;
import org.simsa.api.SimsaModule;
import org.simsa.core.events.PaperHost.PlannedTimer;

/** Each callback is noted with the time that it sees, in milliseconds from the start. */
class RoomEventTest {
    private static final Duration SECOND = Duration.ofSeconds(1);

    private final List<String> heard = new ArrayList<>();
    private final Diarist module = new Diarist();
    private final PaperHost host = new PaperHost(module, 1);
    private final ObjectContext context = host.context;

    @Test
    void aClientsEventsReachTheirCallbacksAtTheirOwnTimes() {
        host.nanos = Duration.ofHours(1).toNanos();
        Client ann = host.join(at(1), "ann");
        host.handle(new RoomEvent.Received(at(2), ann, Message.of("hello")));
        host.handle(new RoomEvent.Absence(at(3), ann, true));
        host.handle(new RoomEvent.Absence(at(4), ann, false));
        host.handle(new RoomEvent.Left(at(5), ann));

        assertThat(heard).containsExactly("1 join ann", "2 ann> hello", "3 away ann", "4 back ann", "5 leave ann");
    }

    @Test
    void timeDoesNotGoBackForAnEventThatWasOvertaken() {
        Client ann = host.join(at(10), "ann");
        host.handle(new RoomEvent.Received(at(4), ann, Message.of("old")));
        host.handle(new RoomEvent.Received(at(11), ann, Message.of("new")));

        assertThat(heard).containsExactly("10 join ann", "10 ann> old", "11 ann> new");
    }

    @Test
    void aSingleTimerRunsOnceAndARepeatingOneEachTime() {
        context.after(SECOND, () -> module.note("once"));
        context.every(SECOND, () -> module.note("again"));
        assertThat(host.timers.values())
                .containsExactly(new PlannedTimer(SECOND, Duration.ZERO), new PlannedTimer(SECOND, SECOND));

        for (int time = 1; time <= 2; time++) {
            for (var timer : host.timers.keySet()) {
                host.handle(timer.apply(at(time)));
            }
        }
        assertThat(heard).containsExactly("1 once", "1 again", "2 again");
    }

    @Test
    void aCancelledTimerDoesNotRunThoughItsEventIsOnItsWay() {
        Scheduled timer = context.every(SECOND, () -> module.note("tick"));
        RoomEvent due = host.timers.keySet().iterator().next().apply(at(1));

        timer.cancel();
        host.handle(due);
        assertThat(heard).isEmpty();
        assertThat(host.timers).isEmpty();
    }

    @Test
    void aRepeatingTimerOutlivesItsException() {
        context.every(SECOND, () -> {
            module.note("tick");
            throw new IllegalStateException("on purpose");
        });

        assertThatThrownBy(() -> host.ring(at(1))).hasMessage("on purpose");
        assertThatThrownBy(() -> host.ring(at(2))).hasMessage("on purpose");
        assertThat(heard).containsExactly("1 tick", "2 tick");
    }

    @Test
    void finishedWorkIsToldOnceWithItsResultOrFailure() {
        awaitWork();
        awaitWork();
        host.handle(new RoomEvent.WorkDone(at(1), host.work.get(1), null, new IOException("lost")));
        host.handle(new RoomEvent.WorkDone(at(2), host.work.get(0), 42, null));
        host.handle(new RoomEvent.WorkDone(at(3), host.work.get(0), 42, null));

        assertThat(heard).containsExactly("1 done null java.io.IOException: lost", "2 done 42 null");
    }

    @Test
    void aCallHearsAnswersAndFailuresUntilItIsClosed() {
        context.connect("Quiz", "me", module).send("question");
        long call = host.calls.get(0);
        host.handle(new RoomEvent.Answered(at(1), call, Message.of("yes")));
        host.handle(new RoomEvent.CallFailed(at(2), call, "it threw"));
        host.handle(new RoomEvent.Answered(at(3), call, Message.of("no")));
        host.handle(new RoomEvent.CallClosed(at(4), call, true, "it ended"));
        host.handle(new RoomEvent.Answered(at(5), call, Message.of("late")));

        assertThat(host.output).containsExactly("Quiz< question");
        assertThat(heard).containsExactly("1 answer yes", "2 error it threw", "3 answer no", "4 close true it ended");
    }

    @Test
    void aCallThatTheModuleClosedHearsNothingMore() {
        ModuleConnection connection = context.connect("Quiz", "me", module);
        long call = host.calls.get(0);

        connection.close();
        host.handle(new RoomEvent.Answered(at(1), call, Message.of("late")));
        host.handle(new RoomEvent.CallClosed(at(2), call, true, "it ended"));
        assertThat(heard).isEmpty();
        assertThat(host.calls).isEmpty();
    }

    @Test
    void anEndedContextCallsOffWhatItAwaitsAndWhatIsAskedLater() {
        awaitOneOfEach();
        context.end();
        awaitOneOfEach();

        assertThat(host.timers).isEmpty();
        assertThat(host.calls).isEmpty();
        for (long number = 0; number <= 6; number++) {
            host.handle(new RoomEvent.TimerDue(at(1), number));
            host.handle(new RoomEvent.WorkDone(at(1), number, 42, null));
            host.handle(new RoomEvent.Answered(at(1), number, Message.of("late")));
        }
        assertThat(heard).isEmpty();
    }

    @Test
    void aBadPeriodOrNameStartsNothing() {
        assertThatThrownBy(() -> context.every(Duration.ofNanos(999_999), () -> {}))
                .hasMessageContaining("at least 1 ms");
        assertThatThrownBy(() -> context.connect("Quiz", "<me>", module)).hasMessageContaining("angle brackets");
        assertThat(host.timers).isEmpty();
        assertThat(host.calls).isEmpty();
    }

    private void awaitOneOfEach() {
        context.every(SECOND, () -> module.note("tick"));
        awaitWork();
        context.connect("Quiz", "me", module);
    }

    private void awaitWork() {
        context.whenDone(new CompletableFuture<>(), (result, failure) -> module.note("done " + result + " " + failure));
    }

    private final class Diarist implements SimsaModule, ModuleConnection.Listener {
        private ModuleContext own;

        void note(String what) {
            heard.add(Duration.between(PaperHost.START, own.now()).toMillis() + " " + what);
        }

        @Override
        public void onStart(ModuleContext given) {
            own = given;
        }

        @Override
        public void onJoin(Client client) {
            note("join " + client);
        }

        @Override
        public void onMessage(Client from, Message message) {
            note(from + "> " + message);
        }

        @Override
        public void onAway(Client client) {
            note("away " + client);
        }

        @Override
        public void onBack(Client client) {
            note("back " + client);
        }

        @Override
        public void onLeave(Client client) {
            note("leave " + client);
        }

        @Override
        public void onMessage(Message message) {
            note("answer " + message);
        }

        @Override
        public void onError(String reason) {
            note("error " + reason);
        }

        @Override
        public void onClose(boolean wasConnected, String reason) {
            note("close " + wasConnected + " " + reason);
        }
    }
}
