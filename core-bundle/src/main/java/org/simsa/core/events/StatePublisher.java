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
import org.simsa.core.typed.SharedState;
import org.simsa.core.typed.ViewedState;

/** Decides when one object's clients are sent its state, and carries what they hold across a swap. For its callbacks' thread. */
final class StatePublisher {
    private static final String PUBLISHED = "<published>";
    private static final String UNSENT = "<unsent>";

    /** The clients hold views, which the next version must take away if it has none. */
    private static final String VIEWED = "<viewed>";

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

    /** Follows {@code onStart}, and throws if the code's own fields cannot be sent. */
    void start() {
        if (shared != null && !clientsHoldCopies) {
            shared.reset(codeMadeTheState);
        } else if (shared != null && codeMadeTheState) {
            shared.check();
        }
    }

    /**
     * The steps that send the whole state to those who were there before the start, if they need it.
     *
     * @param fresh those who get it as they join
     */
    List<Runnable> catchUp(Set<Client> fresh) {
        if (shared == null || clientsHoldCopies) {
            return List.of();
        }
        List<Client> known = context.audience().stream()
                .filter(client -> !fresh.contains(client))
                .toList();
        if (shared instanceof ViewedState viewed) {
            return List.of(() -> viewed.add(known));
        }
        return known.stream().<Runnable>map(client -> () -> sendWhole(client)).toList();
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
        if (shared == null || publishDue || current) {
            return;
        }
        long wait = publishedAt + host.patchNanos() - host.nanoTime();
        if (wait <= 0) {
            publish();
            return;
        }
        publishDue = true;
        context.afterForHost(Duration.ofNanos(wait), () -> {
            onLateTask.run();
            publishDue = false;
            publish();
        });
    }

    void publish() {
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
        publish();
        justPublished = true;
    }

    /** Why the state cannot be sent. Callable from any thread. */
    Optional<String> problem() {
        return Optional.ofNullable(shared).map(SharedState::problem).filter(sentence -> !sentence.isEmpty());
    }
}
