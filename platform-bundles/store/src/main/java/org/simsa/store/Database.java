package org.simsa.store;

import java.util.concurrent.CompletionStage;
import java.util.function.Function;
import org.osgi.annotation.versioning.ProviderType;
import org.simsa.api.StoreException;

/**
 * The server's database: SQLite or PostgreSQL. The service is there even while the database is down.
 *
 * <p>Requests are carried out in the order they were made. Their stages fail with {@link StoreException}, and complete
 * on a thread that the store keeps for the module, so hand anything slow over to another, as
 * {@code ModuleContext.whenDone} does. Module names are compared in any letter case.
 */
@ProviderType
public interface Database {
    /** A random text, made when the database was created. A backup has the same one. */
    CompletionStage<String> identity();

    /** Whether other servers could use the same database: true for PostgreSQL. */
    boolean isShareable();

    /**
     * Records this process as the module's owner, in place of any other. From then on each of its transactions and
     * key-value writes for that module checks that it still is, and fails otherwise. Nothing that was read before is
     * remembered, so reads that follow see all that the previous owner wrote.
     *
     * <p>For a module that a cluster has placed, the cluster decides: this then only checks, and fails on a node that
     * has lost the module.
     *
     * @return whether this process was the owner already, in which case no other has owned the module meanwhile
     */
    CompletionStage<Boolean> takeOwnership(String module);

    /** Whether a write has found that another process took the module over since {@link #takeOwnership}. */
    boolean isFenced(String module);

    /**
     * Runs the work in a transaction, which it may share with others. The stage completes once that is durable. After
     * a failure, either all of the work was done or none of it: a connection can be lost during a commit. If the
     * exception's cause is an {@code SQLException} with the state 53100, the disk was full and none of it was done.
     *
     * <p>The work fails alone if it throws, if one of its statements fails, even one whose exception it catches, or if
     * it runs for longer than {@code store.timeout}. It may not begin or end a transaction.
     *
     * <p>The work may run again after a rollback, so it must change nothing but the database. This method waits while
     * the database is far behind.
     */
    <T> CompletionStage<T> transact(String module, Function<Sql, T> work);
}
