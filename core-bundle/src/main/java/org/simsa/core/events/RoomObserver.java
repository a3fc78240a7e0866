package org.simsa.core.events;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Client;
import org.simsa.api.Message;
import org.simsa.api.SimsaModule;
import org.simsa.core.atomic.Transaction;
import org.simsa.spi.guard.ForeignFailure;
import org.simsa.spi.replay.TimeAndChance;

/**
 * Watches one object, and is the source of its time and chance: to record it, to check it or to replay it. It is told of
 * each <i>step</i>, a call into the object, and then of what the object reads and does. For the thread that runs the step.
 */
public abstract class RoomObserver extends TimeAndChance {
    private final RoomRandom chance;

    protected RoomObserver(RoomRandom chance) {
        this.chance = chance;
    }

    /** The one whose object this thread is running. */
    public static @Nullable RoomObserver ofStep() {
        return current() instanceof RoomObserver observer ? observer : null;
    }

    /**
     * Tells the current one of something that the module does, unless an atomic callback takes it back.
     *
     * @param what follows "module", and has {@code %s} for each value
     */
    public static void tell(String what, Object... values) {
        RoomObserver observer = ofStep();
        if (observer != null) {
            Transaction.whenCommitted(() -> observer.did(what, values));
        }
    }

    @Override
    public final RoomRandom random() {
        return chance;
    }

    /** Runs the module's constructor as a step. */
    public final SimsaModule create(Supplier<SimsaModule> constructor) {
        creating();
        return call(constructor);
    }

    final <T> T call(Supplier<T> work) {
        List<T> result = new ArrayList<>(1);
        run(() -> result.add(work.get()));
        return result.get(0);
    }

    final void run(Runnable work) {
        TimeAndChance before = use(this);
        try {
            work.run();
        } catch (Throwable thrown) {
            threw(thrown);
            throw thrown;
        } finally {
            use(before);
            returned();
        }
    }

    /** The object has been made, or has been running unobserved. */
    protected void attach(ObservedObject object) {}

    protected void creating() {}

    protected void starting() {}

    protected void stopping() {}

    /** Those who were there before the start are about to be sent the whole state. */
    protected void resending() {}

    protected void admitting(Client client, String options) {}

    protected void refused(Client client, String reason) {}

    protected void watching(Client watcher) {}

    protected void handling(RoomEvent event) {}

    protected void lostConnection(Client client) {}

    /** What has changed is about to be sent, after a step or later. */
    protected void publishing() {}

    /** What has changed is not sent yet, since the last patch is too recent. */
    protected void patchWaits() {}

    protected void threw(Throwable thrown) {}

    protected void returned() {}

    /** The room is between two tasks. */
    protected void taskEnded() {}

    protected void did(String what, Object[] values) {}

    /** @param connections their ids */
    public void sent(int[] connections, Message message) {}

    /** To all that are connected, but for the one with this id. */
    public void broadcast(int skipped, Message message) {}

    /** It has thrown, and a client is told so in a message. */
    public void noted(ForeignFailure failure) {}

    public void readSetting(String key, Optional<String> value) {}

    public void readValue(String key, Optional<byte[]> value) {}

    public void readKeys(List<String> keys) {}

    /** @param key absent for a listing */
    public void readFailed(Optional<String> key, String reason) {}

    protected void commitFailed(String reason) {}

    /** @param roomEnded false if only the observing ends */
    public void end(boolean roomEnded) {}
}
