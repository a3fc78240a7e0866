package org.simsa.deploy;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletionStage;
import org.simsa.spi.admin.StatePolicy;

/** The files in {@code deploy/}. Callable from any thread but the router's. */
public interface Deployments {
    /** Starts the location of every deployed bundle. All other bundles are the platform. */
    String LOCATION = "deploy:";

    /**
     * One file.
     *
     * @param serving whether the file, as it is now, is what runs
     * @param problem why not, in a sentence, followed by the compiler's lines if there are any; empty if it serves
     * @param modules the modules that run from it, or from its last good version
     * @param declaredModule the module that it holds, running or not; empty if there is none, or it is not known
     */
    record FileStatus(String name, boolean serving, String problem, List<String> modules, String declaredModule) {}

    /** How many deployments have succeeded and failed since the server started. */
    record Totals(long succeeded, long failed) {}

    /** Completes, in bounded time, when every file that was there at the start serves or has a problem. */
    CompletionStage<Void> ready();

    /** By name. */
    List<FileStatus> files();

    Totals totals();

    /**
     * Copies a file into the folder, unless it is there already, and waits for the outcome.
     *
     * @throws AdminException if the file cannot be read or copied
     */
    FileStatus deploy(Path file, StatePolicy policy);

    /** As {@link #deploy}, for the file of this name in the folder. */
    FileStatus redeploy(String name, StatePolicy policy);

    /** As {@link #redeploy}, but swaps even if the file is what runs already. */
    FileStatus renew(String name);

    /** The file that each installed version belongs to, by its bundle's id. */
    Map<Long, String> filesByBundle();

    /** Where the file of this name is. */
    Path pathOf(String name);

    /** Stops watching the folder, so that nothing starts while the server stops. */
    void close();
}
