package org.simsa.bench.rooms;

import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.simsa.bench.load.GameWorkload;
import org.simsa.bench.load.LoadConnection;
import org.simsa.bench.load.WebSocketLoadConnection;

/** The same game on Colyseus, whose messages are a byte for their kind and then MessagePack. */
record ColyseusRace(int port) implements GameWorkload.Game {
    private static final byte JOINED = 10;
    private static final byte MESSAGE = 13;
    private static final byte STATE = 14;
    private static final byte PATCH = 15;
    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    @Override
    public LoadConnection join(int player) throws IOException {
        HttpRequest request = HttpRequest.newBuilder(
                        URI.create("http://127.0.0.1:" + port + "/matchmake/joinOrCreate/race"))
                .header("Content-Type", "application/json")
                .POST(HttpRequest.BodyPublishers.ofString("{}"))
                .build();
        String seat = HTTP.sendAsync(request, HttpResponse.BodyHandlers.ofString())
                .join()
                .body();
        String path =
                "/" + field(seat, "processId") + "/" + field(seat, "roomId") + "?sessionId=" + field(seat, "sessionId");
        WebSocketLoadConnection link = new WebSocketLoadConnection(port, null, path, true, 0);
        // Its welcome must be confirmed, and not before it has come.
        link.awaitBytes();
        link.exchange(Character.toString(JOINED), "");
        return link;
    }

    private static String field(String json, String name) throws IOException {
        Matcher field = Pattern.compile("\"" + name + "\":\"([^\"]+)").matcher(json);
        if (!field.find()) {
            throw new IOException("Colyseus gave no " + name + ": " + json);
        }
        return field.group(1);
    }

    @Override
    public byte[] move() {
        return new byte[] {MESSAGE, (byte) 0xa4, 's', 't', 'e', 'p', 1};
    }

    @Override
    public boolean isReply(byte[] bytes, int start) {
        return switch (bytes[start]) {
            case MESSAGE -> true;
            case JOINED, STATE, PATCH -> false;
            default -> throw new IllegalStateException("Colyseus sent a message of kind " + bytes[start]);
        };
    }
}
