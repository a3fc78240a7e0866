package org.simsa.store.jdbc;

import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import org.simsa.spi.cluster.Fencing;
import org.simsa.store.Sql;

/**
 * A module's ownership for one stay on a node of a cluster. It is taken once, and from then on only checked, so an epoch
 * that another has followed cannot come back.
 */
final class OwnerEpoch implements Fencing.Epoch {
    private final String token = UUID.randomUUID().toString();
    private final String module;
    private final BooleanSupplier entitled;
    private final Committer committer;
    private volatile boolean recorded;
    private volatile boolean takenOver;

    OwnerEpoch(String module, BooleanSupplier entitled, Committer committer) {
        this.module = module;
        this.entitled = entitled;
        this.committer = committer;
    }

    @Override
    public CompletableFuture<Boolean> settle() {
        WriteJob<Boolean> nothing = new WriteJob<>(module, 0, sql -> true);
        nothing.epoch = this;
        return committer.submit(nothing);
    }

    /** Whether this epoch may write. If so, nobody can take the module over until the transaction ends. */
    boolean permits(Sql sql, SqlEngine engine) {
        if (hasEnded()) {
            return false;
        }
        List<String> owners = recorded ? Owners.ownersOf(sql, engine, module) : List.of();
        if (owners.isEmpty()) {
            return take(sql);
        }
        takenOver |= !owners.contains(token);
        return !takenOver;
    }

    /** Asks again with the row locked: if this node is entitled then, every successor's claim comes after this one. */
    private boolean take(Sql sql) {
        sql.update(
                "INSERT INTO module_owners VALUES (?, '') ON CONFLICT (module) DO UPDATE SET owner = module_owners.owner",
                module);
        return entitled.getAsBoolean()
                && sql.update("UPDATE module_owners SET owner = ? WHERE module = ?", token, module) == 1;
    }

    /** A transaction that it permitted has been committed. */
    void committed() {
        recorded = true;
    }

    /** Whether its next transaction would take ownership. */
    boolean isPending() {
        return !recorded && !hasEnded();
    }

    boolean hasEnded() {
        return takenOver || !entitled.getAsBoolean();
    }

    void storeStopped() {
        takenOver = true;
    }

    @Override
    public boolean isTakenOver() {
        return takenOver;
    }
}
