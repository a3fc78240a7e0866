package org.simsa.core.recording;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Client;
import org.simsa.api.Message;
import org.simsa.core.checkfile.CheckText;
import org.simsa.core.checkfile.Verb;
import org.simsa.core.delivery.SeatHandle;
import org.simsa.core.events.ObservedObject;
import org.simsa.core.events.RoomEvent;
import org.simsa.core.events.RoomRandom;
import org.simsa.core.typed.SharedState;
import org.simsa.spi.guard.ForeignFailure;

/** Writes what one room lives through as the lines of a check. */
final class RoomRecorder extends InputRecorder {
    private final RecordedClients clients = new RecordedClients();
    private final UnsentChanges unsent = new UnsentChanges();
    private final RecordedPart part;
    private final String room;
    private final boolean isFirst;
    private @Nullable ObservedObject object;

    private boolean calm;

    /** Whether a step has run that a replay follows with a patch, unless it is told otherwise. */
    private boolean stepOpen;

    private boolean patchWaits;
    private boolean stopping;

    /** A patch outside a step gets its line only if something comes of it. */
    private boolean patchUnwritten;

    private long drawnBefore;
    private long creationStart = -1;
    private @Nullable Client newcomer;
    private @Nullable Client unplugged;

    private volatile boolean ended;

    RoomRecorder(VersionRecorder version, String room, RoomRandom chance, boolean isFirst) {
        super(version, chance);
        this.room = room;
        this.isFirst = isFirst;
        this.part = new RecordedPart(version, room, clients, chance);
    }

    private ObservedObject object() {
        return requireNonNull(object);
    }

    @Override
    void write(Verb verb, String... values) {
        out().line(verb.words() + (values.length == 0 ? "" : " " + String.join(" ", values)));
    }

    private void write(Client client, Verb verb, String rest) {
        out().line(clients.add(client).text + " " + verb.words() + rest);
    }

    private PartWriter out() {
        if (patchUnwritten) {
            patchUnwritten = false;
            beginStep();
            stepOpen = false;
            patchWaits = false;
            write(Verb.PATCH);
        }
        return part.writer();
    }

    private void beginStep() {
        if (stepOpen) {
            patchWaits();
        }
        writeUnplugged();
        stepTime = object().context().now();
        part.moveTo(stepTime);
        calm = version.takeCalmStep(VersionRecorder.nanosOf(stepTime));
        stepOpen = true;
    }

    private void step(Verb verb, String... values) {
        beginStep();
        write(verb, values);
        out().begun(calm);
    }

    @Override
    protected void attach(ObservedObject made) {
        object = made;
        part.setObject(made);
    }

    @Override
    protected void creating() {
        stepTime = version.now();
        creationStart = part.begin(stepTime);
    }

    @Override
    protected void starting() {
        part.moveTo(object().context().now());
        part.describeStart();
        step(Verb.START);
    }

    @Override
    protected void stopping() {
        step(Verb.STOP);
        stepOpen = false;
        stopping = true;
    }

    @Override
    protected void resending() {
        step(Verb.RESEND);
    }

    @Override
    protected void admitting(Client client, String options) {
        renewIfLost();
        beginStep();
        out().line(clients.describe(client));
        newcomer = client;
        writeJoin(client, options);
    }

    private void writeJoin(Client client, String options) {
        clients.connect(client, object().connectionOf(client));
        String rest = (room.isEmpty() ? "" : " " + CheckText.name(room))
                + (options.isEmpty() ? "" : " with " + CheckText.options(options));
        write(client, client.isWatcher() ? Verb.WATCHES : Verb.JOINS, rest);
        out().begun(calm);
    }

    @Override
    protected void refused(Client client, String reason) {
        write(client, Verb.IS_REFUSED, CheckText.reason(reason));
        clients.remove(client);
        newcomer = null;
    }

    @Override
    protected void watching(Client watcher) {
        joined(watcher);
    }

    private void joined(Client client) {
        if (!client.equals(newcomer)) {
            beginStep();
            if (clients.find(client) == null) {
                out().line(clients.describe(client, "admitted"));
            }
            writeJoin(client, "");
        }
        newcomer = null;
        clients.connect(client, object().connectionOf(client));
    }

    @Override
    protected void handling(RoomEvent event) {
        if (!event.changesClients()) {
            renewIfLost();
        }
        if (event instanceof RoomEvent.Received received) {
            beginStep();
            out().payload(clients.ofSender(received.from()).bytes, true, received.message());
            out().begun(calm);
        } else {
            handleOther(event);
        }
    }

    private void handleOther(RoomEvent event) {
        if (event instanceof RoomEvent.Joined joined) {
            joined(joined.client());
        } else if (event instanceof RoomEvent.Returned returned) {
            comeOrGo(returned.client(), Verb.RETURNS);
        } else if (event instanceof RoomEvent.Left left) {
            comeOrGo(left.client(), Verb.LEAVES);
        } else if (event instanceof RoomEvent.Absence absence) {
            boolean plugged = !(object().connectionOf(absence.client()) instanceof SeatHandle);
            comeOrGo(absence.client(), !absence.away() ? Verb.RESUMES : plugged ? Verb.STALLS : Verb.DROPS);
        } else if (event instanceof RoomEvent.AlarmDue due) {
            step(Verb.ALARM, CheckText.json(due.name()));
        } else if (event instanceof RoomEvent.Numbered numbered) {
            callback(numbered, Long.toString(numbered.number()));
        }
    }

    private void callback(RoomEvent.Numbered event, String number) {
        if (event instanceof RoomEvent.WorkDone done && done.failure() != null) {
            String[] typeAndMessage =
                    ForeignFailure.of(done.failure()).toString().split(": ", 2);
            step(Verb.FAILED_WORK, number, CheckText.json(typeAndMessage[typeAndMessage.length - 1]));
        } else if (event instanceof RoomEvent.Answered answer) {
            step(Verb.ANSWER, number, CheckText.bytes(answer.message()));
        } else if (event instanceof RoomEvent.CallFailed failed) {
            step(Verb.FAILED_CALL, number, CheckText.json(failed.reason()));
        } else if (event instanceof RoomEvent.CallClosed closed) {
            step(closed.wasConnected() ? Verb.CLOSED_CALL : Verb.REFUSED_CALL, number, CheckText.json(closed.reason()));
        } else {
            step(event instanceof RoomEvent.TimerDue ? Verb.TIMER : Verb.WORK, number);
        }
    }

    private void comeOrGo(Client client, Verb verb) {
        unplugged = client.equals(unplugged) ? null : unplugged;
        beginStep();
        if (clients.find(client) == null) {
            out().line(clients.describe(client, "gone"));
        } else if (clients.hasMoved(client)) {
            out().line(clients.describe(client, "present", "dropped"));
        }
        write(client, verb, "");
        if (verb == Verb.LEAVES) {
            clients.remove(client);
        } else {
            clients.connect(client, object().connectionOf(client));
        }
        out().begun(calm);
    }

    /** What that means shows with the next event: it has left, or is away. If it was away already, there is none. */
    @Override
    protected void lostConnection(Client client) {
        if (client.isWatcher() && newcomer != null) {
            // It is the newcomer's own older connection, and goes between the admission and the joining.
            write(client, Verb.GIVES_WAY, "");
            clients.remove(client);
        } else if (client.isWatcher()) {
            comeOrGo(client, Verb.LEAVES);
        } else {
            writeUnplugged();
            unplugged = client;
        }
    }

    private void writeUnplugged() {
        Client client = unplugged;
        if (client != null) {
            unplugged = null;

            clients.disconnect(client);
            out().line(clients.describe(client, "present", "dropped"));
        }
    }

    @Override
    protected void publishing() {
        patchUnwritten = !stepOpen || patchWaits;
        stepOpen = false;
        drawnBefore = random().drawn();
        if (patchUnwritten) {
            stepTime = object().context().now();
        }
        if (patchWaits) {
            out();
        }
    }

    @Override
    protected void patchWaits() {
        SharedState shared = object().shared();
        if (stepOpen && shared != null) {
            if (!patchWaits) {
                write(Verb.PATCH_WAITS);
            }
            patchWaits = true;
            Map<?, ?> changed = calm ? unsent.take(shared) : Map.of();
            if (!changed.isEmpty()) {
                write(Verb.SHARED, CheckText.json(changed));
            }
        }
        stepOpen = false;
    }

    @Override
    protected void threw(Throwable thrown) {
        write(Verb.THROWS, thrown.getClass().getSimpleName());
    }

    @Override
    protected void returned() {
        if (readings.isIncomplete()) {
            warn("The module has read the clock more often in one step than can be replayed.");
        }
        boolean hasRead = !readings.isEmpty();
        if (hasRead) {
            write(Verb.READ_CLOCK, readings.take());
        } else if (patchUnwritten && random().drawn() != drawnBefore) {
            out();
        }
        patchUnwritten = false;
        if (creationStart >= 0 && isFirst) {
            LineBuffer lines = new LineBuffer();
            lines.add(part.warningLines());
            if (hasRead || random().drawn() > 0) {
                lines.add(part.writer().linesFrom(creationStart));
            }
            version.setFirstCreation(Arrays.copyOf(lines.array(), lines.size()));
        }
        creationStart = -1;
        if (stopping) { // No task ends after this.
            part.writer().done(true);
        }
    }

    @Override
    protected void taskEnded() {
        stepOpen = false;
        writeUnplugged();
        if (calm) {
            part.followRoomSize();
            part.lookAtStaticFields();
        }
        part.writer().done(calm);
        calm = false;
        if (!ended) {
            part.renewIfDue(patchWaits);
        }
    }

    private void renewIfLost() {
        if (part.writer().isOver() && !ended) {
            stepOpen = false;
            part.renewIfDue(patchWaits);
        }
    }

    @Override
    protected void did(String what, Object[] values) {
        write(Verb.MODULE, CheckText.effect(what, values));
    }

    @Override
    public void sent(int[] connections, Message message) {
        heard(clients.namesOf(connections, newcomer == null), message);
    }

    @Override
    public void broadcast(int skipped, Message message) {
        heard(clients.namesOfAllBut(skipped, newcomer), message);
    }

    private void heard(byte[] names, Message message) {
        if (names.length > 0) {
            out().payload(names, false, message);
        }
    }

    @Override
    public void cannotReplay(String what) {
        if (part.isNews(what)) {
            warn(CheckText.unreplayable(what));
        }
    }

    /** Callable from any thread, as the next two are. */
    void warn(String sentence) {
        part.warn(sentence);
    }

    void flush() {
        part.writer().flush();
    }

    @Override
    public void end(boolean roomEnded) {
        ended = true;
        version.forget(this);
        part.writer().end(roomEnded);
    }
}
