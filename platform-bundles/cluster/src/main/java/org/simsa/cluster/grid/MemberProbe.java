package org.simsa.cluster.grid;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Asks nodes how large their cluster is, without joining it. */
final class MemberProbe {
    private static final int PATIENCE_MILLIS = 700;
    private static final int LONGEST_ANSWER = 1024;
    private static final byte[] QUESTION =
            "GET /hazelcast/health/cluster-size HTTP/1.1\r\nConnection: close\r\n\r\n".getBytes(US_ASCII);

    private MemberProbe() {}

    /** The size that each node gave, without those that did not answer. Blocks for a moment. */
    static List<Integer> sizes(String from, Collection<String> addresses, Executor threads) {
        List<CompletableFuture<Optional<Integer>>> answers = addresses.stream()
                .map(MemberProbe::resolve)
                .distinct()
                .map(address -> CompletableFuture.supplyAsync(() -> ask(from, address), threads))
                .toList();
        return answers.stream().flatMap(answer -> answer.join().stream()).toList();
    }

    private static InetSocketAddress resolve(String address) {
        int colon = address.lastIndexOf(':');
        return new InetSocketAddress(address.substring(0, colon), Integer.parseInt(address.substring(colon + 1)));
    }

    private static Optional<Integer> ask(String from, InetSocketAddress address) {
        try (Socket socket = new Socket()) {
            // Hazelcast lets cluster.bind be a pattern, which cannot be bound.
            if (from.matches("[\\w.:]+")) {
                socket.bind(new InetSocketAddress(from, 0));
            }
            socket.connect(address, PATIENCE_MILLIS);
            socket.setSoTimeout(PATIENCE_MILLIS);
            socket.getOutputStream().write(QUESTION);
            byte[] answer = new byte[LONGEST_ANSWER];
            int length = Math.max(0, socket.getInputStream().read(answer));
            Matcher size = Pattern.compile("\r\n\r\n(\\d{1,4})").matcher(new String(answer, 0, length, US_ASCII));
            return size.find() ? Optional.of(Integer.parseInt(size.group(1))) : Optional.empty();
        } catch (IOException unreachable) {
            return Optional.empty();
        }
    }
}
