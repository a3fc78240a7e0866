package org.simsa.deploy.folder;

import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.simsa.deploy.artifact.DeployException;
import org.simsa.spi.Printable;
import org.simsa.spi.guard.Daemons;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs slow work off the deployer's thread, and brings each result back to it. */
final class DeployJobs {
    /** Work that may find a file wanting. */
    interface Work<T> {
        T run() throws DeployException;
    }

    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.deploy");

    private final Executor deployerThread;
    private final ExecutorService workers = new ThreadPoolExecutor(
            0, Integer.MAX_VALUE, 2, TimeUnit.SECONDS, new SynchronousQueue<>(), Daemons.named("simsa-deploy-work"));
    private int unfinished;

    DeployJobs(Executor deployerThread) {
        this.deployerThread = deployerThread;
    }

    /** The file is busy until one of the two callbacks runs, or the job is abandoned. */
    <T> void run(DeployedFile deployed, Work<T> work, Consumer<T> onSuccess, Consumer<DeployException> onFailure) {
        deployed.busy = true;
        long job = ++deployed.job;
        submit(() -> attempt(work, onSuccess, onFailure), outcome -> {
            if (deployed.job == job) {
                deployed.busy = false;
                outcome.run();
            }
        });
    }

    /** Frees the file for a new job, and lets the one under way run out unheeded. Only for a job that just reads. */
    void abandon(DeployedFile deployed) {
        deployed.job++;
        deployed.busy = false;
    }

    /** Work that no file waits for. */
    void run(Runnable chore) {
        Work<Boolean> work = () -> {
            chore.run();
            return true;
        };
        submit(() -> attempt(work, done -> {}, failure -> {}), outcome -> {});
    }

    boolean isIdle() {
        return unfinished == 0;
    }

    void close() {
        workers.shutdown();
    }

    private void submit(Supplier<Runnable> job, Consumer<Runnable> onDeployerThread) {
        unfinished++;
        workers.execute(() -> {
            Runnable outcome = job.get();
            deployerThread.execute(() -> {
                unfinished--;
                onDeployerThread.accept(outcome);
            });
        });
    }

    private <T> Runnable attempt(Work<T> work, Consumer<T> onSuccess, Consumer<DeployException> onFailure) {
        try {
            T result = work.run();
            return () -> onSuccess.accept(result);
        } catch (DeployException e) {
            return () -> onFailure.accept(e);
        } catch (RuntimeException | Error e) {
            if (!workers.isShutdown()) {
                LOG.error("The deployer failed", e);
            }
            return () -> onFailure.accept(new DeployException("the deployer failed: " + Printable.of(e.toString())));
        }
    }
}
