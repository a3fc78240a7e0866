package org.simsa.core.delivery;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.routing.ModuleSession;
import org.simsa.spi.routing.Refusal;
import org.simsa.spi.routing.Seating;

/** Writes down what a module asks of the router. For the router thread. */
final class NotingSession implements ModuleSession {
    final List<String> notes = new ArrayList<>();

    @Override
    public int mid() {
        return 1;
    }

    @Override
    public int key() {
        return 1;
    }

    @Override
    public void place(int id, Seating seating) {
        notes.add("place " + id);
    }

    @Override
    public void refuse(int id, Refusal refusal) {
        notes.add("refuse " + id);
    }

    @Override
    public void admit(int id) {
        notes.add("admit " + id);
    }

    @Override
    public void send(int id, byte[] bytes, int offset, int length) {
        notes.add(id + ": " + new String(bytes, offset, length, UTF_8));
    }

    @Override
    public void send(int[] ids, int count, byte[] bytes, int offset, int length) {
        notes.add(Arrays.toString(Arrays.copyOf(ids, count)) + ": " + new String(bytes, offset, length, UTF_8));
    }

    @Override
    public void broadcast(int exceptId, byte[] bytes, int offset, int length) {
        notes.add("all but " + exceptId + ": " + new String(bytes, offset, length, UTF_8));
    }

    @Override
    public void reportFailure(int id, String reason) {
        notes.add("failure " + id);
    }

    @Override
    public void kick(int id) {
        notes.add("kick " + id);
    }

    @Override
    public void replace(int id) {
        notes.add("replace " + id);
    }

    @Override
    public void ready() {
        notes.add("ready");
    }

    @Override
    public void close(DisconnectReason reason) {
        notes.add("close");
    }
}
