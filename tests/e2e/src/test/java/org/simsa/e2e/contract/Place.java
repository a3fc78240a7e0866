package org.simsa.e2e.contract;

/** Where a module can run. */
enum Place {
    DEPLOY("`deploy/`"),
    OTHER_NODE("Another node"),
    RUNNER("`simsa run`"),
    STUDENT("Pushed"),
    TESTKIT("Testkit");

    final String heading;

    Place(String heading) {
        this.heading = heading;
    }
}
