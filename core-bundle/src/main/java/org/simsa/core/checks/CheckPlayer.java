package org.simsa.core.checks;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Message;
import org.simsa.core.checkfile.CheckLine;
import org.simsa.core.checkfile.Payload;
import org.simsa.core.checkfile.StateCopy;

/** One name in a check: what it has been sent that no line has looked at yet, and its copy of the state. */
public final class CheckPlayer {
    /**
     * @param payload null for a refusal that is no message
     * @param refusal the reason, if it is one
     * @param cause the action during which it came
     *
     */
    record Arrival(
            @Nullable Payload payload,
            @Nullable String refusal,
            @Nullable CheckLine cause) {
        String text() {
            return payload == null ? "a refusal: " + refusal : payload.text();
        }
    }

    final Deque<Arrival> inbox = new ArrayDeque<>();

    /** In a replay, a state or a patch waits for the line that expects it. */
    final Deque<Payload> updates = new ArrayDeque<>();

    final StateCopy state = new StateCopy();

    /** The state as the lines so far have it, where they expect everything. */
    final StateCopy expectedState = new StateCopy();

    private final CheckState checkState;
    private final String name;
    boolean hasState;
    private boolean connected;
    private boolean wentItself;

    private @Nullable Payload request;
    private @Nullable Arrival answer;

    CheckPlayer(String name, CheckState checkState) {
        this.name = name;
        this.checkState = checkState;
    }

    public String name() {
        return name;
    }

    public boolean isConnected() {
        return connected;
    }

    public void setConnected(boolean now) {
        connected = now;
    }

    /** @param sent null if it joins */
    void beginTurn(@Nullable Message sent) {
        wentItself = false;
        request = sent == null ? null : new Payload(sent);
        answer = null;
    }

    /** What it held then proves nothing about the module from now on. */
    void goOfOwnAccord() {
        wentItself = true;
        hasState = hasState && checkState.isReplay();
    }

    boolean wentItself() {
        return wentItself;
    }

    boolean hasSent() {
        return request != null;
    }

    public void receive(Payload payload) {
        if (!payload.isUpdate()) {
            add(
                    payload,
                    payload.kind() == Payload.Kind.ERROR
                            ? (String) payload.members().get("message")
                            : null);
        } else if (checkState.isReplay()) {
            updates.add(payload);
            checkState.count(this, payload.message().length());
        } else {
            apply(payload);
        }
    }

    /** Its message or its joining. */
    public void refuse(String reason) {
        add(null, reason);
    }

    private void add(@Nullable Payload payload, @Nullable String refusal) {
        Arrival arrival = new Arrival(payload, refusal, checkState.action());
        inbox.add(arrival);
        checkState.count(this, sizeOf(arrival));
        if (refusal != null) {
            checkState.refusals.put(this, arrival);
        }
        if (answer == null && (payload == null || (request != null && payload.answers(request)))) {
            answer = arrival;
        }
    }

    private static int sizeOf(Arrival arrival) {
        return arrival.payload() == null ? 0 : arrival.payload().message().length();
    }

    /** Whether anything has come of its last message or joining. */
    public boolean hasAnswer() {
        return answer != null;
    }

    /** The reply or the refusal, which then counts as read. */
    @SuppressWarnings("ReferenceEquality") // Two may read the same.
    Optional<Arrival> takeAnswer() {
        for (Iterator<Arrival> unread = inbox.descendingIterator(); unread.hasNext(); ) {
            if (unread.next() == answer) {
                remove(unread, requireNonNull(answer));
                break;
            }
        }
        return Optional.ofNullable(answer);
    }

    void remove(Iterator<Arrival> place, Arrival arrival) {
        place.remove();
        checkState.uncount(sizeOf(arrival));
    }

    /** False if there is none. */
    boolean applyNextUpdate() {
        Payload next = updates.poll();
        if (next != null) {
            checkState.uncount(next.message().length());
            apply(next);
        }
        return next != null;
    }

    private void apply(Payload update) {
        try {
            state.apply(update);
            hasState = true;
        } catch (IllegalArgumentException misfit) {
            checkState.fail(new CheckFailure("For " + name + ", " + misfit.getMessage() + "."));
        }
    }
}
