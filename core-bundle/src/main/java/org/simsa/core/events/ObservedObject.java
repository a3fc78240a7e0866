package org.simsa.core.events;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Client;
import org.simsa.api.Message;
import org.simsa.api.SimsaModule;
import org.simsa.core.typed.SharedState;

/** An object as a recording or a replay reaches into it. For the thread that runs its callbacks. */
public final class ObservedObject {
    private final ModuleObject object;
    private final ObjectContext context;

    ObservedObject(ModuleObject object, ObjectContext context) {
        this.object = object;
        this.context = context;
    }

    /** Begins or ends the observing, if the settings have changed. Only for where no client has just come or gone. */
    @Nullable
    RoomObserver updatedObserver() {
        RoomObserver observer = context.observer();
        boolean wanted = context.host().isObserved();
        if (observer == null && wanted) {
            context.setObserver(context.host().newObserver(context.roomName(), context::random));
            Optional.ofNullable(context.observer()).ifPresent(begun -> begun.attach(this));
        } else if (observer != null && !wanted) {
            context.setObserver(null);
            observer.end(false);
        }
        return context.observer();
    }

    /** @param refusal asks the module */
    Optional<String> admit(Client client, String options, Instant time, Supplier<Optional<String>> refusal) {
        RoomObserver observer = updatedObserver();
        context.moveTo(time);
        if (observer == null) {
            return refusal.get();
        }
        observer.admitting(client, options);
        Optional<String> reason = observer.call(refusal);
        reason.ifPresent(given -> observer.refused(client, given));
        return reason;
    }

    public ObjectContext context() {
        return context;
    }

    public SimsaModule module() {
        return object.module();
    }

    /** Its clients and its watchers. */
    public List<Client> members() {
        return Stream.concat(context.clients().stream(), context.audience().stream())
                .distinct()
                .toList();
    }

    /** For a seat that has none now, the seat itself. */
    public Client connectionOf(Client client) {
        return context.connectionOf(client);
    }

    /** Whether it has been given state that its constructor does not make. */
    public boolean wasRestored() {
        return object.wasRestored();
    }

    public boolean awaitsWork() {
        return context.awaitedByModule().values().stream().anyMatch(awaited -> awaited.origin == null);
    }

    /** Whether the event would reach the module. A timer may have been cancelled, or an alarm moved. */
    public boolean awaits(RoomEvent event) {
        if (event instanceof RoomEvent.Received) {
            return true;
        }
        return event instanceof RoomEvent.AlarmDue due
                ? context.alarms().isDue(due)
                : !(event instanceof RoomEvent.Numbered numbered) || context.awaits(numbered.number());
    }

    /** When the alarm is due, if it is set. */
    public Optional<Instant> alarm(String name) {
        return Optional.ofNullable(context.alarms().stored().get(name));
    }

    /** As {@link ObjectImage#write}. */
    public byte[] image(boolean running, int limit, Consumer<String> gaps) {
        return new ObjectImage(object, context, running).write(limit, gaps);
    }

    /** As {@link ObjectImage#restore}. */
    public void restore(byte[] image, boolean running) {
        new ObjectImage(object, context, running).restore(image);
    }

    /** The state that the client holds, as the message that would give it. */
    public Optional<Message> copyOf(Client client, boolean running) {
        return object.publisher().copyOf(client, running);
    }

    /** Null if it has neither shared fields nor views. */
    public @Nullable SharedState shared() {
        return object.publisher().shared();
    }

    /** Sets the alarms going after the start, and returns the step that sends the whole state again, if one is needed. */
    public Optional<Runnable> catchUp() {
        Optional<Runnable> resend = object.resend(object.freshClients());
        object.catchUp(List.of());
        return resend;
    }

    /** Does what follows a task, but for the timers. */
    public void afterStep(boolean patchWaits) {
        object.publisher().afterReplayedStep(patchWaits);
    }

    /** Events that do not reach the module move its time on too. */
    public void moveTo(Instant time) {
        context.moveTo(time);
    }
}
