package org.simsa.core.typed;

import org.simsa.spi.guard.ForeignFailure;

/** What typed messages and shared state need from the version that runs the module. */
public interface TypedHost extends Warnings {
    long payloadLimit();

    /** Hears of an exception that the clients are told of in another way. */
    void failed(ForeignFailure failure);
}
