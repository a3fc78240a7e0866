package org.simsa.e2e.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.simsa.e2e.contract.Visitor.ERROR;

import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** One module as the client of another. */
interface ConnectContract {
    Stage stage();

    @Test
    default void whatIsSentAtOnceIsAnsweredInOrder() {
        Visitor caller = call("Other", stage().unique());
        IntStream.range(0, 50).forEach(n -> caller.send("pass echo " + n));
        assertThat(caller.next(50))
                .isEqualTo(IntStream.range(0, 50).mapToObj(n -> "heard " + n).toList());
    }

    @Test
    default void theOtherModuleSeesTheNameAskedFor() {
        String name = stage().unique();
        assertThat(call("Other", name).ask("pass who")).matches("heard \\d+ (\\w+:)?" + name);
    }

    @Test
    default void theOtherModuleSeesThatItsClientIsAModule() {
        assertThat(call("Other", stage().unique()).ask("pass transport")).isEqualTo("heard module");
    }

    @Test
    default void aModuleThatIsNotThereIsARefusal() {
        Visitor caller = call("Nobody", stage().unique());
        assertThat(caller.next()).isEqualTo("refused");
        assertThat(caller.ask("pass echo lost")).isEqualTo("not sent");
    }

    @Test
    default void theOtherModulesExceptionIsToldAndTheConnectionStays() {
        Visitor caller = call("Other", stage().unique()).send("pass throw", "pass echo after");
        // The testkit throws the exception at the test, and tells the caller as well.
        assertThat(Stream.generate(caller::next)
                        .filter(payload -> !payload.equals(ERROR))
                        .findFirst())
                .contains("error");
        assertThat(caller.next()).isEqualTo("heard after");
    }

    @Test
    default void theOtherModuleMayEndTheConnection() {
        Visitor caller = call("Other", stage().unique());
        assertThat(caller.send("pass bye").next(2)).containsExactly("heard bye", "closed");
        assertThat(caller.ask("pass echo lost")).isEqualTo("not sent");
    }

    @Test
    default void closingLeavesAfterWhatWasSent() {
        Visitor caller = call("Other", stage().unique());
        Visitor watcher = stage().watcher("Other", caller.ask("pass who").split(" ", 3)[2]);
        caller.send("pass report last", "close");
        assertThat(watcher.next(2)).containsExactly("last", "leave");
        assertThat(caller.ask("pass echo lost")).isEqualTo("not sent");
    }

    @Test
    default void aModuleWithRoomsPlacesTheCallerLikeAnyClient() {
        Visitor caller = call("Table", stage().unique());
        assertThat(caller.next()).startsWith("heard {\"type\":\"state\"");
        assertThat(caller.send("pass close").next(2))
                .containsExactly("heard {\"type\":\"said\",\"data\":\"closing\"}", "closed");
    }

    private Visitor call(String module, String name) {
        return stage().join("Probe").send("connect " + module + " " + name);
    }
}
