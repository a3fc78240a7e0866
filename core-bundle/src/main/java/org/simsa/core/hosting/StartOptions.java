package org.simsa.core.hosting;

import org.simsa.spi.admin.StatePolicy;

/** @param patience how many times {@code module.start-time} each step of the start may take */
record StartOptions(StatePolicy policy, int patience) {
    static final StartOptions USUAL = new StartOptions(StatePolicy.KEEP_UNLESS_STUCK, 1);
}
