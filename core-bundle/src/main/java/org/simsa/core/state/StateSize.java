package org.simsa.core.state;

/** How large a state was when it was last written or read. It spares the next write from growing step by step. */
record StateSize(int objects, int bytes) {
    static final StateSize UNKNOWN = new StateSize(0, 0);
}
