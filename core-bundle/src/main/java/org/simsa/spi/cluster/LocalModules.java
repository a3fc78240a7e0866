package org.simsa.spi.cluster;

import java.util.concurrent.CompletionStage;

/** The hosted modules whose code this node has. The methods do not block. */
public interface LocalModules {
    /** Tries again to start a module that stands by. It gives up the module's place if it has no code for it. */
    CompletionStage<Void> activate(String name);

    /** Ends a running module, handing it over if it still has its place, and makes it a candidate again. */
    CompletionStage<Void> restart(String name);

    /**
     * Moves a running module to another node, as a swap does. If that fails, so does the stage, and it goes on here.
     *
     * @param toOlder whether the other node's version may be older
     */
    CompletionStage<Void> move(String name, boolean toOlder);
}
