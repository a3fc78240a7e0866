package org.simsa.e2e.contract;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Assumptions;

/** A host with Probe, Other, Table, Cards and Brief on it. All tests share them, so each uses names and keys of its own. */
final class Stage {
    final Host host;
    private final List<Visitor> visitors = new ArrayList<>();
    private int lastNumber;

    Stage(Host host) {
        this.host = host;
    }

    /** Skips the test where this cannot be. */
    void needs(Ability ability) {
        ability.obstacleIn(host.place()).ifPresent(why -> Assumptions.abort(ability.statement + "? No: " + why));
    }

    /** Starts or swaps the module, and returns the new version's number. */
    int deploy(String module) throws IOException {
        int version = ++lastNumber;
        deploy(module, ContractModules.jar(module, version));
        return version;
    }

    void deploy(String module, byte[] jar) throws IOException {
        assertThat(host.offer(module, jar)).as("whether %s was taken", module).isTrue();
    }

    /** A name or key that no other test has. */
    String unique() {
        return "n" + ++lastNumber + "x";
    }

    Visitor join(String module) {
        return join(module, unique(), "", false);
    }

    Visitor join(String module, String name, String room, boolean resumable) {
        return join(module, new Joining(name, room, resumable, "", "", false));
    }

    Visitor join(String module, Joining how) {
        Visitor visitor = host.join(module, how);
        visitors.add(visitor);
        return visitor;
    }

    /** A client that is told what the module hears of the client of this name. */
    Visitor watcher(String module, String name) {
        Visitor watcher = join(module);
        assertThat(watcher.ask("watch " + name)).isEqualTo("watching");
        return watcher;
    }

    void dismissVisitors() {
        visitors.forEach(Visitor::close);
        visitors.clear();
    }
}
