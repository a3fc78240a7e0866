package org.simsa.cluster;

import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.simsa.store.Database;

/** What the cluster needs of the database. The store may be missing or down, and nothing here waits for it. */
final class SharedStore {
    private final BundleContext context;
    private @Nullable CompletableFuture<String> identity;

    SharedStore(BundleContext context) {
        this.context = context;
    }

    /** Empty until it is known. For the router thread. */
    String identity() {
        if (identity == null || identity.isCompletedExceptionally()) {
            // A SQLite file is this node's alone, even if it is a copy of another's.
            identity = ask(database -> database.isShareable()
                    ? database.identity()
                    : CompletableFuture.completedStage(UUID.randomUUID().toString()));
        }
        return identity.exceptionally(unknown -> "").getNow("");
    }

    /**
     * Makes the store refuse writes from the node that ran the module before. The module's requests queue behind this.
     */
    void takeOwnership(String module) {
        database().ifPresent(database -> database.takeOwnership(module));
    }

    CompletionStage<Boolean> hasLostOwnership(String module) {
        return ask(database -> database.isShareable()
                ? database.takeOwnership(module).thenApply(wasOwner -> !wasOwner)
                : CompletableFuture.completedStage(false));
    }

    private <T> CompletableFuture<T> ask(Function<Database, CompletionStage<T>> question) {
        return CompletableFuture.supplyAsync(() -> question.apply(database().orElseThrow()))
                .thenCompose(answer -> answer);
    }

    private Optional<Database> database() {
        return Optional.ofNullable(context.getServiceReference(Database.class)).map(context::getService);
    }
}
