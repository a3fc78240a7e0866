package org.simsa.core.events;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Client;
import org.simsa.api.Message;
import org.simsa.core.state.StateOrigin;
import org.simsa.core.state.types.KeptClass;
import org.simsa.core.typed.JsonText;
import org.simsa.core.typed.SharedState;
import org.simsa.core.typed.ViewedState;

/** Decides when one object's clients are sent its state, and carries what they hold across a swap. For its callbacks' thread. */
final class StatePublisher {
    private static final String PUBLISHED = "<published>";
    private static final String UNSENT = "<unsent>";

    /** The clients hold views, which the next version must take away if it has none. */
    private static final String VIEWED = "<viewed>";

    private static final String VIEWS = "<views>";

    private final Object module;
    private final ObjectContext context;
    private final ObjectHost host;

    /** Null if there is nothing to send. */
    private volatile @Nullable SharedState shared;

    /** Whether a field that cannot be sent is the code's fault, and not that of a value which it was handed. */
    private boolean codeMadeTheState = true;

    private boolean clientsHoldCopies;
    private long publishedAt;
    private boolean publishDue;
    private boolean justPublished;

    StatePublisher(Object module, List<Method> views, ObjectContext context) {
        this.module = module;
        this.context = context;
        this.host = context.host();
        List<Field> fields = KeptClass.of(module.getClass()).shared();
        if (!views.isEmpty()) {
            shared = new ViewedState(module, fields, views, context, host);
        } else if (!fields.isEmpty()) {
            shared = new SharedState(module, fields, context, context::audience, host);
        }
        publishedAt = host.nanoTime() - TimeUnit.DAYS.toNanos(1);
    }

    boolean hasViews() {
        return shared instanceof ViewedState;
    }

    /** Adds what the next version's {@link #restore} needs to the entries of a snapshot. */
    void describe(Map<String, Object> entries) {
        SharedState copies = shared;
        if (copies != null) {
            copies.published().ifPresent(published -> entries.put(PUBLISHED, published));
            if (hasViews()) {
                entries.put(VIEWED, true);
            }
            if (!copies.problem().isEmpty() || (publishDue && !copies.isExpressible())) {
                entries.put(UNSENT, true);
            }
        }
    }

    void restore(Map<String, Object> entries, StateOrigin origin) {
        // Only an old version that could send its state shows that the new code is to blame.
        codeMadeTheState = origin == StateOrigin.SWAP && !entries.containsKey(UNSENT);
        if (shared == null && (entries.containsKey(PUBLISHED) || entries.containsKey(VIEWED))) {
            shared = new SharedState(module, List.of(), context, context::audience, host);
        }
        if (entries.get(PUBLISHED) instanceof Message published && !hasViews()) {
            requireNonNull(shared).takeOver(published);
            clientsHoldCopies = true;
        }
    }

    /** Adds what the clients hold to the entries of an {@link ObjectImage}. */
    void describeCopies(Map<String, Object> entries, boolean running) {
        SharedState copies = shared;
        if (copies != null) {
            entries.put(VIEWED, true);
            if (running || clientsHoldCopies) {
                entries.put(PUBLISHED, JsonText.write(copies.publishedFields()));
            }
        }
        if (copies instanceof ViewedState viewed) {
            entries.put(VIEWS, viewed.publishedViews());
        }
    }

    void restoreCopies(Map<String, Object> entries) {
        restore(entries, StateOrigin.STOPPED);
        if (shared instanceof ViewedState viewed
                && entries.get(PUBLISHED) instanceof Message published
                && entries.get(VIEWS) instanceof Map<?, ?> views) {
            viewed.takeOver(published);
            views.forEach((client, held) -> viewed.takeOver((Client) client, (Message) held));
        }
    }

    Optional<Message> copyOf(Client client, boolean running) {
        return shared != null && (running || clientsHoldCopies) ? shared.copyOf(client) : Optional.empty();
    }

    @Nullable
    SharedState shared() {
        return shared;
    }

    /** Follows {@code onStart}, and throws if the code's own fields cannot be sent. */
    void start() {
        if (shared != null && !clientsHoldCopies) {
            shared.reset(codeMadeTheState);
        } else if (shared != null && codeMadeTheState) {
            shared.check();
        }
    }

    /**
     * The step that sends the whole state to those who were there before the start, if they need it.
     *
     * @param fresh those who get it as they join
     */
    Optional<Runnable> catchUp(Set<Client> fresh) {
        if (shared == null || clientsHoldCopies) {
            return Optional.empty();
        }
        List<Client> known = context.audience().stream()
                .filter(client -> !fresh.contains(client))
                .toList();
        if (known.isEmpty()) {
            return Optional.empty();
        }
        return Optional.of(
                shared instanceof ViewedState viewed ? () -> viewed.add(known) : () -> known.forEach(this::sendWhole));
    }

    void sendWhole(Client client) {
        if (shared != null) {
            shared.sendWhole(client);
        }
    }

    void forget(Client client) {
        if (shared != null) {
            shared.forget(client);
        }
    }

    /** @param onLateTask runs at the start of a task that only publishes */
    void afterTask(Runnable onLateTask) {
        boolean current = justPublished;
        justPublished = false;
        if (shared == null || current) {
            return;
        }
        long wait = publishDue ? 1 : publishedAt + host.patchNanos() - host.nanoTime();
        if (wait <= 0) {
            publish();
            return;
        }
        RoomObserver observer = context.observer();
        if (observer != null) {
            observer.patchWaits();
        }
        if (publishDue) {
            return;
        }
        publishDue = true;
        context.afterForHost(Duration.ofNanos(wait), () -> {
            onLateTask.run();
            publishDue = false;
            publish();
        });
    }

    /** As {@link #afterTask}, where a recording says whether the patch waited. */
    void afterReplayedStep(boolean waits) {
        boolean current = justPublished;
        justPublished = false;
        if (!current && !waits) {
            publish();
        }
    }

    /** For between callbacks. */
    void publish() {
        if (shared != null) {
            context.step(RoomObserver::publishing, this::send);
        }
    }

    private void send() {
        if (shared != null) {
            try {
                shared.publish();
            } finally {
                publishedAt = host.nanoTime();
            }
        }
    }

    /** As {@link #publish}, at the end of a task. */
    void publishForAnswer() {
        send();
        justPublished = true;
    }

    /** Why the state cannot be sent. Callable from any thread. */
    Optional<String> problem() {
        return Optional.ofNullable(shared).map(SharedState::problem).filter(sentence -> !sentence.isEmpty());
    }
}
