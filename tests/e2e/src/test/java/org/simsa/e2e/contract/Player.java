package org.simsa.e2e.contract;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayDeque;
import java.util.Queue;

/**
 * A client of Table. Patches come in their own time, so it reads them apart from the other payloads. JSON is written
 * with single quotes here.
 */
final class Player {
    final Visitor visitor;
    final String firstState;
    private final Queue<String> patches = new ArrayDeque<>();
    private final Queue<String> others = new ArrayDeque<>();

    Player(Stage stage, String room) {
        visitor = stage.join("Table", stage.unique(), room, false);
        firstState = next();
    }

    /** Sends a request with the id 7, and returns what answers it. */
    String request(String type, String data) {
        String members = "'type':'" + type + "','id':7" + (data.isEmpty() ? "" : ",'data':" + data);
        visitor.send(("{" + members + "}").replace('\'', '"'));
        return next();
    }

    /** The data of the reply, which must be one. */
    String call(String type, String data) {
        String reply = request(type, data);
        assertThat(reply).startsWith("{'type':'reply','id':7");
        return reply.replaceAll("^\\{'type':'reply','id':7(,'data':)?|}$", "");
    }

    int move(int by) {
        return Integer.parseInt(call("move", "{'piece':'pawn','by':" + by + "}"));
    }

    String next() {
        return take(others);
    }

    String nextPatch() {
        return take(patches);
    }

    private String take(Queue<String> kind) {
        while (kind.isEmpty()) {
            String payload = visitor.next().replace('"', '\'');
            (payload.startsWith("{'type':'patch'") ? patches : others).add(payload);
        }
        return kind.remove();
    }
}
