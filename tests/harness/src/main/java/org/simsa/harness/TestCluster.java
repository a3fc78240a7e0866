package org.simsa.harness;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** Several server processes on loopback that form one cluster. */
public final class TestCluster implements AutoCloseable {
    private static final int CLUSTER_PORT = 12348;

    private final List<ServerProcess> nodes = new ArrayList<>();

    /** Starts the nodes one after another, so the first runs every hosted module and the others stand by in order. */
    public TestCluster(int size, Consumer<ServerProcess.Builder> adjustment) {
        List<Integer> offsets = new ArrayList<>();
        while (offsets.size() < size) {
            int offset = PortOffsets.free();
            if (offsets.stream().allMatch(other -> PortOffsets.areApart(offset, other))) {
                offsets.add(offset);
            }
        }
        // Of two equal halves, Hazelcast would end the one with the higher address: the harder case for the first node.
        offsets.sort(Comparator.reverseOrder());
        String members = offsets.stream()
                .map(offset -> "127.0.0.1:" + (CLUSTER_PORT + offset))
                .collect(Collectors.joining(","));
        try {
            for (int offset : offsets) {
                ServerProcess.Builder builder = ServerProcess.builder()
                        .portOffset(offset)
                        .set("cluster.members", members)
                        .set("cluster.name", "test-" + offsets.get(0));
                adjustment.accept(builder);
                nodes.add(builder.start());
            }
        } catch (IllegalStateException failure) {
            close();
            throw failure;
        }
    }

    /** How the console names a node. */
    public static String addressOf(ServerProcess node) {
        return "127.0.0.1:" + node.port(CLUSTER_PORT);
    }

    public List<ServerProcess> nodes() {
        return nodes;
    }

    @Override
    public void close() {
        nodes.forEach(ServerProcess::kill);
        nodes.forEach(ServerProcess::close);
    }
}
