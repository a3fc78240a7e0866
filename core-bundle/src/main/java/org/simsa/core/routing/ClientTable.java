package org.simsa.core.routing;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A module's clients, sorted by id in plain arrays: looking one up or walking them all allocates nothing. */
final class ClientTable {
    private int[] ids = new int[4];
    private RoutedClient[] clients = new RoutedClient[4];
    private int size;
    private int lastFound;

    int size() {
        return size;
    }

    RoutedClient at(int index) {
        return clients[index];
    }

    @Nullable
    RoutedClient find(int id) {
        // Messages for one client tend to come in runs.
        if (lastFound < size && ids[lastFound] == id) {
            return clients[lastFound];
        }
        int index = Arrays.binarySearch(ids, 0, size, id);
        if (index < 0) {
            return null;
        }
        lastFound = index;
        return clients[index];
    }

    void add(RoutedClient client) {
        if (size == ids.length) {
            ids = Arrays.copyOf(ids, size * 2);
            clients = Arrays.copyOf(clients, size * 2);
        }
        int index = -Arrays.binarySearch(ids, 0, size, client.id()) - 1;
        System.arraycopy(ids, index, ids, index + 1, size - index);
        System.arraycopy(clients, index, clients, index + 1, size - index);
        ids[index] = client.id();
        clients[index] = client;
        size++;
    }

    void remove(RoutedClient client) {
        int index = Arrays.binarySearch(ids, 0, size, client.id());
        size--;
        System.arraycopy(ids, index + 1, ids, index, size - index);
        System.arraycopy(clients, index + 1, clients, index, size - index);
        Arrays.fill(clients, size, size + 1, null);
    }

    /** A copy, for walks during which clients may leave. */
    List<RoutedClient> toList() {
        return List.of(Arrays.copyOf(clients, size));
    }
}
