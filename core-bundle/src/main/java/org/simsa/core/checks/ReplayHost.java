package org.simsa.core.checks;

import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.simsa.api.Client;
import org.simsa.core.atomic.StagedWrites;
import org.simsa.core.events.ObjectHost;
import org.simsa.core.events.ObjectKeeper;
import org.simsa.core.storage.InstanceStore;
import org.simsa.core.storage.KeyClaims;
import org.simsa.core.storage.StoreHolder;
import org.simsa.spi.guard.ForeignFailure;
import org.simsa.spi.settings.LimitSettings;
import org.simsa.spi.settings.Settings;

/** What the object of a replay has in place of its version: a clock that the lines set, and a store that they answer for. */
final class ReplayHost implements ObjectHost, ObjectKeeper {
    final ReplayValues values = new ReplayValues();
    final InstanceStore store;
    final String module;

    private final CheckState checkState;
    private final long payloadLimit;
    private Instant now = HostTarget.START;

    ReplayHost(String module, Map<?, ?> facts, CheckState checkState) {
        this.module = module;
        this.checkState = checkState;
        this.payloadLimit =
                facts.get("payload") instanceof Long limit ? limit : new Settings(Map.of()).get(LimitSettings.PAYLOAD);
        StoreHolder storage = new StoreHolder();
        storage.provide(values);
        store = new InstanceStore(module, storage, new KeyClaims(), false);
        store.commit();
    }

    void moveTo(Instant time) {
        now = time;
    }

    @Override
    public Instant now() {
        return now;
    }

    @Override
    public long nanoTime() {
        return 0;
    }

    @Override
    public long newSeed() {
        return 0;
    }

    @Override
    public Duration saveTime() {
        return Duration.ZERO;
    }

    @Override
    public long patchNanos() {
        return 0;
    }

    @Override
    public Optional<Client> client(int id) {
        return Optional.empty();
    }

    @Override
    public void reserveClientIds(int highest) {}

    @Override
    public Set<String> fieldChanges() {
        return new HashSet<>();
    }

    @Override
    public boolean isObserved() {
        return true;
    }

    @Override
    public long payloadLimit() {
        return payloadLimit;
    }

    @Override
    public void failed(ForeignFailure failure) {
        checkState.explain(failure);
    }

    @Override
    public void warnOnce(String subject, String sentence) {}

    @Override
    public void save() {}

    @Override
    public void saveWith(StagedWrites writes) {
        store.store(writes, changes -> values.apply(changes.writes(), List.of()));
    }
}
