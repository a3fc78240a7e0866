package org.simsa.e2e.contract;

import static org.simsa.e2e.contract.Place.RUNNER;
import static org.simsa.e2e.contract.Place.STUDENT;
import static org.simsa.e2e.contract.Place.TESTKIT;

import java.util.Map;
import java.util.Optional;

/**
 * All that some place cannot do, and why. No test of the contract is skipped for another reason, and the manual's table
 * is made from this.
 */
@SuppressWarnings("ImmutableEnumChecker") // Map.of is immutable.
enum Ability {
    EXIT("`System.exit` ends only the module", Map.of(RUNNER, "it ends the runner", TESTKIT, "it ends the test's JVM")),
    SERVICES("`@Reference` is filled", Map.of(RUNNER, "there is no OSGi", TESTKIT, "there is no OSGi")),
    LASTING_STATE("The store and kept fields outlast a stop", Map.of(RUNNER, "they are in the runner's memory")),
    LIVE_SETTINGS("`setting` follows a change", Map.of(RUNNER, "it reads the runner's `--set`")),
    ADDRESS("`Client.address` is known", Map.of(RUNNER, "it is empty", STUDENT, "it is empty")),
    WEBSOCKETS("Clients come over WebSocket", Map.of(TESTKIT, "there are no sockets")),
    RECORDING("Its rooms can be recorded", Map.of(TESTKIT, "it replays recordings, and makes none")),
    TRAFFIC("Messages arrive during a swap", Map.of(TESTKIT, "each call ends before the next"));

    final String statement;
    private final Map<Place, String> obstacles;

    Ability(String statement, Map<Place, String> obstacles) {
        this.statement = statement;
        this.obstacles = obstacles;
    }

    Optional<String> obstacleIn(Place place) {
        return Optional.ofNullable(obstacles.get(place));
    }
}
