package org.simsa.e2e.contract;

import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.simsa.harness.Manual;

class AbilitiesIT {
    @Test
    void theManualSaysWhatTheContractSkips() throws IOException {
        StringBuilder table = new StringBuilder("\n" + row("", place -> place.heading));
        table.append("|---".repeat(Place.values().length + 1)).append("|\n");
        for (Ability ability : Ability.values()) {
            table.append(row(
                    ability.statement,
                    place -> ability.obstacleIn(place).map(why -> "no: " + why).orElse("yes")));
        }
        Manual.page("modules/modules.md").requireGenerated("places", table + "\n");
    }

    private static String row(String first, Function<Place, String> cell) {
        return Stream.of(Place.values()).map(cell).collect(joining(" | ", "| " + first + " | ", " |\n"));
    }
}
