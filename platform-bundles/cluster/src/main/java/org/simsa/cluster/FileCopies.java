package org.simsa.cluster;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.simsa.carrier.BinaryFields;
import org.simsa.carrier.RelayOperation;
import org.simsa.cluster.grid.Grid;
import org.simsa.cluster.relay.NodeChannels;
import org.simsa.spi.AdminException;
import org.simsa.spi.Printable;
import org.simsa.spi.admin.ClusterAdministration;
import org.simsa.spi.admin.StatePolicy;
import org.simsa.spi.guard.Daemons;
import org.simsa.spi.guard.FileTrees;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Deploys a file on the other nodes, and deploys theirs here. A file goes in parts, each answered before the next, so
 * that messages and votes pass in between. A node holds at most one unfinished file from each other node.
 */
final class FileCopies {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.cluster");
    private static final int PART_BYTES = 256 * 1024;

    /** A little more than the deployer takes to give up. */
    private static final Duration PATIENCE = Duration.ofSeconds(130);

    private final Map<UUID, ByteArrayOutputStream> arriving = new HashMap<>();
    private final Map<Long, String> answers = new HashMap<>();
    private final Set<UUID> deploying = new HashSet<>();
    private final RouterCalls router;
    private final NodeChannels channels;
    private final Supplier<String> secret;
    private final BiFunction<Path, StatePolicy, String> deployer;
    private long lastRequest;

    /**
     * @param secret may block
     * @param deployer blocks, and returns the problem, or an empty text
     */
    FileCopies(
            RouterCalls router,
            NodeChannels channels,
            Supplier<String> secret,
            BiFunction<Path, StatePolicy, String> deployer) {
        this.router = router;
        this.channels = channels;
        this.secret = secret;
        this.deployer = deployer;
        channels.on(RelayOperation.FILE_PART, this::receive);
        channels.on(RelayOperation.FILE_ANSWER, (from, in) -> {
            long request = in.getLong();
            // A late answer to an earlier request must not displace the one that is awaited.
            answers.keySet().removeIf(earlier -> earlier < request);
            answers.put(request, BinaryFields.text(in));
        });
    }

    /** Blocks. */
    synchronized List<ClusterAdministration.Deployment> send(Path file, StatePolicy policy, Grid.View view) {
        String key = secret.get();
        if (key.isEmpty()) {
            throw new AdminException("It is deployed on this node only. The cluster's port has no password, so nodes"
                    + " take files only if they share a database, or all have the same cluster.secret.");
        }
        byte[] packed;
        try {
            packed = SignedFiles.pack(file);
        } catch (IOException | UncheckedIOException e) {
            throw new AdminException("It is deployed on this node only: " + e.getMessage() + ".", e);
        }
        return view.nodes().stream()
                .filter(node -> !node.id().equals(view.self()))
                .map(node -> new ClusterAdministration.Deployment(
                        node.address(), sendTo(node.id(), SignedFiles.sign(packed, key, node.id()), policy)))
                .toList();
    }

    private String sendTo(UUID node, byte[] bytes, StatePolicy policy) {
        String problem = "";
        for (int at = 0; at < bytes.length && problem.isEmpty(); at += PART_BYTES) {
            int offset = at;
            int length = Math.min(PART_BYTES, bytes.length - at);
            long request = ++lastRequest;
            router.thread()
                    .execute(() -> channels.tell(
                            node,
                            RelayOperation.FILE_PART,
                            out -> out.add(request)
                                    .add(offset == 0)
                                    .add(offset + length == bytes.length)
                                    .add(policy.name())
                                    .add(bytes, offset, length)));
            router.waitUntil(
                    PATIENCE,
                    () -> answers.containsKey(request) || !channels.view().has(node));
            problem = router.ask(() -> answers.getOrDefault(request, "it did not answer."));
        }
        return problem;
    }

    private void receive(UUID from, ByteBuffer in) {
        long request = in.getLong();
        Consumer<String> answer = problem -> channels.tell(
                from, RelayOperation.FILE_ANSWER, out -> out.add(request).add(problem));
        boolean first = BinaryFields.flag(in);
        boolean last = BinaryFields.flag(in);
        StatePolicy policy = StatePolicy.valueOf(BinaryFields.text(in));
        arriving.keySet().removeIf(node -> !channels.view().has(node) || (first && node.equals(from)));
        ByteArrayOutputStream bytes = arriving.computeIfAbsent(from, node -> new ByteArrayOutputStream());
        bytes.writeBytes(BinaryFields.array(in));
        if (bytes.size() > SignedFiles.MOST_BYTES + PART_BYTES || deploying.contains(from)) {
            arriving.remove(from);
            answer.accept("the file is too large, or the one before it is still being deployed.");
        } else if (!last) {
            answer.accept("");
        } else {
            arriving.remove(from);
            deploying.add(from);
            String sender = channels.view().addressOf(from);
            CompletableFuture.supplyAsync(() -> deploy(bytes.toByteArray(), policy, sender), FileCopies::inNewThread)
                    .exceptionally(Throwable::toString)
                    .thenAcceptAsync(answer.andThen(problem -> deploying.remove(from)), router.thread());
        }
    }

    private static void inNewThread(Runnable work) {
        Daemons.named("cluster-deploy").newThread(work).start();
    }

    private String deploy(byte[] signed, StatePolicy policy, String sender) {
        try {
            Path folder = Files.createTempDirectory("simsa-copy");
            try {
                Path file = SignedFiles.unpack(signed, secret.get(), channels.self(), folder);
                LOG.info("Deploying {} for {}", Printable.of(String.valueOf(file.getFileName())), sender);
                return deployer.apply(file, policy);
            } finally {
                FileTrees.discard(folder);
            }
        } catch (IOException | AdminException failure) {
            LOG.warn("A file from {} was not deployed: {}", sender, failure.getMessage());
            return String.valueOf(failure.getMessage());
        }
    }
}
