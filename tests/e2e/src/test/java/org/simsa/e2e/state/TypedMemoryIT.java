package org.simsa.e2e.state;

import static org.assertj.core.api.Assertions.assertThat;
import static org.simsa.e2e.state.Fixtures.ask;
import static org.simsa.e2e.state.Fixtures.deploy;
import static org.simsa.e2e.state.Fixtures.module;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.WirePeer;

/** The typed messages that cost most, from many clients at once, to a server with a small heap. */
@Tag("external")
class TypedMemoryIT {
    private static final int SIZE = 1_000_000;
    private static final int CLIENTS = 12;
    private static final String NO_ROOM = "too large for the memory that the server has free";

    private static String repeated(String start, IntFunction<String> element, String end) {
        StringBuilder json = new StringBuilder(start).append(element.apply(0));
        for (int i = 1; json.length() < SIZE; i++) {
            json.append(',').append(element.apply(i));
        }
        return json.append(end).toString();
    }

    private static String request(String type, String data) {
        return "{\"type\":\"" + type + "\",\"id\":1,\"data\":" + data + "}";
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "@Rooms(size = 1)"})
    void eachIsAnsweredOrRefused(String rooms) throws Exception {
        String objects = repeated("[", i -> "{}", "]");
        String names = repeated("{", i -> "\"" + Integer.toString(i, 36) + "\":0", "}");
        Map<String, String> answers = new LinkedHashMap<>();
        answers.put(request("step", objects), "data must be a number");
        answers.put(request("unknown", objects), "There is no type");
        answers.put("step " + objects, "data must be a number");
        answers.put(names, "The message has no type");
        answers.put(request("echo", objects), "data is too large");
        answers.put(request("echo", names), "\"id\":1");
        answers.put(request("echo", repeated("[", i -> "[".repeat(90) + "]".repeat(90), "]")), "data is too large");
        answers.put(
                request("echo", repeated("[", i -> i < 200_000 ? "{}" : "\"" + "x".repeat(999) + "\"", "]")),
                "\"id\":1");
        answers.put(request("huge", repeated("[", i -> "1e999", "]")), "data is too large");
        answers.put(request("empty", objects), "\"id\":1");
        answers.put(request("sum", repeated("[", i -> "1", "]")), "\"reply\"");

        ExecutorService peers = Executors.newFixedThreadPool(CLIENTS);
        try (ServerProcess server = ServerProcess.builder()
                .javaOptions("-Xmx128m")
                .detectLeaks(false)
                .start()) {
            deploy(server, "Sink", module("Sink", rooms, """
                    record Empty(Optional<String> a, Optional<String> b) {}
                    @On int step(Client from, int by) { return by; }
                    @On Object echo(Client from, Object data) { return data; }
                    @On int huge(Client from, List<java.math.BigInteger> all) { return all.size(); }
                    @On int empty(Client from, List<Empty> all) { return all.size(); }
                    @On int sum(Client from, int[] all) { return Arrays.stream(all).sum(); }"""));
            List<WirePeer> clients = IntStream.range(0, CLIENTS)
                    .mapToObj(i -> server.client("peer" + i, "Sink"))
                    .toList();
            for (Map.Entry<String, String> each : answers.entrySet()) {
                List<Callable<String>> calls = clients.stream()
                        .<Callable<String>>map(client ->
                                () -> client.sendMessage(each.getKey()).readMessage())
                        .toList();
                for (Future<String> call : peers.invokeAll(calls)) {
                    String answer = call.get();
                    if (!rooms.isEmpty() && !answer.contains(each.getValue()) && answer.contains(NO_ROOM)) {
                        // Rooms bind side by side, and may fill the heap together. Alone, the message must fit.
                        answer = calls.get(0).call();
                    }
                    assertThat(answer.substring(0, Math.min(200, answer.length())))
                            .contains(each.getValue());
                }
            }
            assertThat(ask(clients.get(0), "step 3")).isEqualTo("3");
            assertThat(server.output()).doesNotContain("OutOfMemoryError", "filled the heap");
        } finally {
            peers.shutdownNow();
        }
    }
}
