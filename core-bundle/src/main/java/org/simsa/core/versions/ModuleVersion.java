package org.simsa.core.versions;

import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashSet;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Client;
import org.simsa.api.Log;
import org.simsa.core.delivery.HostServices;
import org.simsa.core.delivery.HostedLink;
import org.simsa.core.delivery.ModuleThread;
import org.simsa.core.delivery.VersionLink;
import org.simsa.core.events.ObjectHost;
import org.simsa.core.events.RoomObserver;
import org.simsa.core.events.RoomRandom;
import org.simsa.core.storage.InstanceStore;
import org.simsa.core.storage.KeptStore;
import org.simsa.spi.catalogue.HostingSettings;
import org.simsa.spi.guard.CodeOwner;
import org.simsa.spi.guard.ForeignFailure;
import org.simsa.spi.guard.Guard;
import org.simsa.spi.guard.Stacks;
import org.simsa.spi.settings.Settings;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What all the objects of one version of a module share. Callable from any thread. */
public abstract class ModuleVersion implements ObjectHost {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.module");

    private final AtomicReference<@Nullable String> fault = new AtomicReference<>();
    private final Set<String> fieldChanges = new LinkedHashSet<>();
    private final ModuleSource source;
    private final HostServices services;
    private final VersionLink link;
    private final VersionState state;
    private final InstanceStore store;
    private final Log log;
    private final CodeOwner owner;
    private final VersionObservers observers;
    private volatile long patchNanos;

    protected ModuleVersion(ModuleSource source, HostedLink module, KeptStore kept, HostServices services) {
        this.source = source;
        this.services = services;
        this.link = new VersionLink(module, services.thread());
        boolean onSeveralNodes = source.stateless() && isInCluster();
        this.state = new VersionState(kept, services, !onSeveralNodes);
        this.store = new InstanceStore(source.name(), services.storage(), module.claims(), onSeveralNodes);
        this.log = new ModuleLog(source.name());
        this.owner = new CodeOwner(source.name(), source.classLoader(), this::fail);
        this.observers = new VersionObservers(this, source, services);
        this.patchNanos = settings().get(HostingSettings.PATCH_TIME).toNanos();
    }

    /** Runs one of several callbacks in a task, so that its failure does not keep the others from running. */
    public abstract void attempt(Runnable callback);

    /** The version has a {@link #fault} now, and must be ended. */
    protected abstract void onFault();

    /**
     * Takes the version out of service for good.
     *
     * @param how follows "it" in a sentence
     */
    public final void fail(String how) {
        if (fault.compareAndSet(null, how)) {
            source.ended(how);
            link.module().mailbox().dismiss(link);
            onFault();
        }
    }

    /** Why the version cannot go on, in words that follow "it". */
    public final Optional<String> fault() {
        return Optional.ofNullable(fault.get());
    }

    /** Returns what the client that caused it may be told. */
    public final String callbackFailed(ForeignFailure failure) {
        failure.thrown().ifPresent(source::failed);
        return link.module().errors().record(failure);
    }

    /** As {@link #callbackFailed}, for an {@code @On} method, which refuses a message by throwing. */
    @Override
    public final void failed(ForeignFailure failure) {
        if (ModuleThread.isCurrentAbandoned()) {
            // It was interrupted because its version has ended.
            return;
        }
        Optional.ofNullable(RoomObserver.ofStep()).ifPresent(observer -> observer.noted(failure));
        Throwable thrown = failure.thrown().orElse(null);
        if (failure.isDeliberate()
                && (thrown instanceof IllegalArgumentException || thrown instanceof IllegalStateException)) {
            link.module().errors().recordRefusal(failure);
        } else {
            callbackFailed(failure);
        }
    }

    /** Logs a callback that is past {@code module.callback-time}, and returns a sentence about it. */
    public final String reportLate(String subject, Guard.LateCall call) {
        StackTraceElement[] stack = call.failure().getStackTrace();
        String sentence = subject + " has run for more than "
                + settings().get(HostingSettings.CALLBACK_TIME).toMillis() + " ms; it is stuck" + Stacks.place(stack)
                + ".";
        LOG.warn(
                "{}: {} Its messages wait; fix and save it, or kill it.{}",
                source.name(),
                sentence,
                Stacks.frames(stack));
        return sentence;
    }

    @Override
    public final void warnOnce(String subject, String sentence) {
        link.module().errors().warnOnce(subject, sentence);
    }

    @Override
    public final long payloadLimit() {
        return link.module().payloadLimit();
    }

    @Override
    public final Instant now() {
        return services.thread().now();
    }

    @Override
    public final long nanoTime() {
        return services.thread().nanoTime();
    }

    @Override
    public final long newSeed() {
        return services.thread().newSeed();
    }

    @Override
    public final Duration saveTime() {
        return settings().get(HostingSettings.SAVE_TIME);
    }

    @Override
    public final long patchNanos() {
        return patchNanos;
    }

    /** In place of the setting, unless a check is to see each change at once. */
    public final void setPatchTime(Duration time) {
        patchNanos = observers.isChecked() ? patchNanos : time.toNanos();
    }

    @Override
    public final boolean isObserved() {
        return observers.areWanted();
    }

    @Override
    public final @Nullable RoomObserver newObserver(String room, Supplier<RoomRandom> chance) {
        return observers.open(room, chance, false);
    }

    /** For the constructor of the version's first object. */
    protected final @Nullable RoomObserver firstObserver() {
        return observers.open("", () -> new RoomRandom(newSeed()), true);
    }

    /** The start has succeeded, so what was recorded of it counts. */
    protected final void commitRecordings() {
        observers.commit();
    }

    protected final void endRecordings() {
        observers.end();
    }

    @Override
    public final Optional<Client> client(int id) {
        return link.client(id);
    }

    @Override
    public final void reserveClientIds(int highest) {
        services.thread().execute(() -> services.server().reserveClientIds(highest));
    }

    @Override
    public final Set<String> fieldChanges() {
        return fieldChanges;
    }

    public final boolean isInCluster() {
        return services.placement().isPresent();
    }

    public final Settings settings() {
        return services.settings();
    }

    public final HostServices services() {
        return services;
    }

    public final ModuleSource source() {
        return source;
    }

    public final VersionLink link() {
        return link;
    }

    public final VersionState state() {
        return state;
    }

    public final InstanceStore store() {
        return store;
    }

    final Log log() {
        return log;
    }

    public final CodeOwner owner() {
        return owner;
    }
}
