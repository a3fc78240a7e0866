package org.simsa.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.simsa.spi.cluster.Fencing;
import org.simsa.store.Database;

/** What the cluster needs of the database. The store may be missing or down, and nothing here waits for it. */
final class SharedStore {
    private final BundleContext context;
    private @Nullable CompletableFuture<String> identity;

    SharedStore(BundleContext context) {
        this.context = context;
    }

    /** Tells databases apart without giving away their identity. Empty until it is known. For the router thread. */
    String fingerprint() {
        if (identity == null || identity.isCompletedExceptionally()) {
            // A SQLite file is this node's alone, even if it is a copy of another's.
            identity = sharedIdentity()
                    .thenApply(
                            text -> text.isEmpty() ? UUID.randomUUID() : UUID.nameUUIDFromBytes(text.getBytes(UTF_8)))
                    .thenApply(UUID::toString);
        }
        return identity.exceptionally(unknown -> "").getNow("");
    }

    /** A random text that only the database's users can know; empty for SQLite. */
    CompletableFuture<String> sharedIdentity() {
        return CompletableFuture.supplyAsync(() -> service(Database.class).orElseThrow())
                .thenCompose(database ->
                        database.isShareable() ? database.identity() : CompletableFuture.completedStage(""));
    }

    Optional<Fencing> fencing() {
        return service(Fencing.class);
    }

    private <T> Optional<T> service(Class<T> type) {
        return Optional.ofNullable(context.getServiceReference(type)).map(context::getService);
    }
}
