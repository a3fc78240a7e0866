package org.simsa.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.simsa.testkit.Versions.ask;
import static org.simsa.testkit.Versions.compile;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.StringLength;
import net.jqwik.api.lifecycle.AfterProperty;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.simsa.api.Client;
import org.simsa.api.ModuleInfo;
import org.simsa.api.On;
import org.simsa.api.TypedModule;

class TypedMessagesTest {
    private final TestServer server = new TestServer();
    private final TestClient ann = server.deploy(Shop::new).join("Ann");

    enum Size {
        S,
        L
    }

    record Order(int count, Size size, List<Double> prices, Optional<String> note) {
        Order {
            if (count < 0) {
                throw new IllegalArgumentException("Order at least none.");
            }
        }
    }

    @ModuleInfo(name = "Shop")
    static class Shop implements TypedModule {
        @On
        int twice(Client from, int number) {
            return 2 * number;
        }

        @On
        Order order(Client from, Order order) {
            return order;
        }

        @On
        String say(Client from, String text) {
            return text.replace("[", "<");
        }

        @On
        void ring(Client from) {}

        @On
        CompletionStage<String> later(Client from, boolean succeed) {
            return succeed
                    ? CompletableFuture.completedStage("done")
                    : CompletableFuture.failedStage(new IllegalStateException("Sold out."));
        }

        @On
        void crash(Client from) throws IOException {
            Files.readString(Path.of("/no/such/secret"));
        }

        public void helper(Client from) {
            from.send("not a handler");
        }
    }

    @AfterEach
    @AfterProperty
    void stop() {
        server.close();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {"type":"twice","data":3,"id":7}    | {"type":"reply","id":7,"data":6}
            {"type":"twice","data":3.0}         | {"type":"reply","data":6}
            twice 3                             | {"type":"reply","data":6}
            say hello  world                    | {"type":"reply","data":"hello  world"}
            say 3                               | {"type":"reply","data":"3"}
            say [/_MSG>                         | {"type":"reply","data":"\\u003c/_MSG>"}
            {"type":"ring","id":"a"}            | {"type":"reply","id":"a"}
            {"type":"later","data":true,"id":1} | {"type":"reply","id":1,"data":"done"}
            later false                         | {"type":"error","message":"Sold out."}
            order {"count":1,"size":"L","prices":[2.5]} | {"type":"reply","data":{"count":1,"size":"L","prices":[2.5],"note":null}}
            """)
    void answers(String sent, String answer) {
        assertThat(ask(ann, sent)).isEqualTo(answer);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {"type":"twice","data":1.5,"id":7}  | "id":7,"message":"data must be a whole number
            twice 2147483648                    | data is out of range for the type int
            twice 1e999999999                   | data is out of range
            twice null                          | data must not be null
            twice "3"                           | data must be a number
            twice                               | data is missing
            ring 1                              | ring takes no data
            {"type":"helper","id":2}            | "id":2,"message":"There is no type 'helper'. The types are: crash, later
            getClass                            | There is no type 'getClass'
            {"id":3}                            | "id":3,"message":"The message has no type
            {"type":"ring"} {}                  | not valid JSON
            {"type":"ring","type":"say"}        | not valid JSON
            order {"count":1,"size":"M","prices":[]}        | data.size must be one of S, L
            order {"count":1,"size":"S","prices":[1,"x"]}   | data.prices[1] must be a number
            order {"count":null,"size":"S","prices":[]}     | data.count must not be null
            order {"size":"S","prices":[]}                  | data.count is missing
            order {"@class":"java.io.File"}                 | data has no field '@class'
            order {"count":-1,"size":"S","prices":[]}       | Order at least none.
            """)
    void refusesWhatDoesNotFit(String sent, String reason) {
        assertThat(ask(ann, sent)).startsWith("{\"type\":\"error\"").contains(reason);
    }

    @Test
    void aMessageWithoutIdOrResultGetsNoAnswer() {
        assertThat(ask(ann, "ring")).isEmpty();
    }

    @Test
    void anAccidentalExceptionKeepsItsMessageFromTheSender() {
        assertThatThrownBy(() -> ann.send("crash")).hasCauseInstanceOf(IOException.class);
        assertThat(ann.received())
                .singleElement()
                .asString()
                .contains("crash failed: NoSuchFileException")
                .doesNotContain("secret");
    }

    @Property(tries = 200, seed = "19")
    void anyTextGetsExactlyOneAnswer(
            @ForAll @StringLength(max = 30) @Chars({'{', '}', '[', ']', '"', ':', ',', '1', 'e', '-', '\\', ' ', '\0'})
                    String text) {
        for (String start : List.of("{", "twice ", "order ", "{\"type\":\"order\",\"data\":")) {
            ann.send(start + text);
            assertThat(ann.received()).singleElement().asString().matches("\\{\"type\":\"(error|reply)\".*");
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            TypedModule | @On void a(int x) {}                          | must take the sender
            TypedModule | @On void a(Client c, int x, int y) {}         | take a record
            TypedModule | @On static void a(Client c) {}                | must not be static
            TypedModule | @On void a(Client c, List<Thread> x) {}       | java.lang.Thread, which no JSON binds to
            TypedModule | @On void a(Client c) {} @On void a(Client c, int x) {} | has the name of another
            TypedModule | @Shared Object a = new Thread();              | the @Shared field a cannot be sent as JSON
            SimsaModule | public void onMessage(Client c, Message m) {} @On void a(Client c) {} | implements TypedModule
            """)
    void aMethodThatCannotBeAHandlerFailsTheDeploy(String parent, String members, String rule) {
        String source = "@ModuleInfo(name = \"Game\") public class Game implements " + parent + " {" + members + "}";
        assertThatThrownBy(() -> server.deploy(compile(source))).hasMessageContaining(rule);
    }
}
