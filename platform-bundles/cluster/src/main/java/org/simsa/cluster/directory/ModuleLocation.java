package org.simsa.cluster.directory;

import java.util.UUID;
import java.util.concurrent.ThreadLocalRandom;

/**
 * One place where a module runs: an alien's connection, or a hosted module on one node. The id is never used again.
 *
 * @param successor whether the node that ran the module before is sending its state
 */
public record ModuleLocation(long id, UUID node, boolean successor) {
    public static ModuleLocation on(UUID node, boolean successor) {
        return new ModuleLocation(ThreadLocalRandom.current().nextLong(), node, successor);
    }
}
