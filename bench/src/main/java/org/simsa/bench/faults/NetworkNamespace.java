package org.simsa.bench.faults;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.simsa.harness.CommandResult;
import org.simsa.harness.Simsa;

/** A Linux network namespace with only loopback, so that firewall rules touch nothing else and end with the run. */
public final class NetworkNamespace {
    private static final String OUTSIDE = "simsa.faults.outside";

    private NetworkNamespace() {}

    /** Why this machine cannot make one with a firewall, if it cannot. */
    public static Optional<String> obstacle() {
        try {
            CommandResult trial = Simsa.run(inNew(List.of("nft", "add table inet trial")), "");
            return trial.exitCode() == 0
                    ? Optional.empty()
                    : Optional.of("no network namespace with ip and nft can be made: "
                            + trial.err().strip());
        } catch (UncheckedIOException absent) {
            return Optional.of("a network namespace needs Linux's unshare: " + absent.getMessage());
        }
    }

    /** Runs a main class in a new namespace, with this process's streams, and returns its exit code. */
    static int run(Class<?> main, List<String> arguments) throws IOException, InterruptedException {
        List<String> command = new ArrayList<>(List.of(
                Simsa.jdkTool("java"),
                "-XX:+UseSerialGC",
                "-XX:TieredStopAtLevel=1",
                "-D" + OUTSIDE + "=" + current(),
                "-Dsimsa.distribution=" + Simsa.distribution(),
                "-cp",
                System.getProperty("java.class.path"),
                main.getName()));
        command.addAll(arguments);
        Process inside = inNew(command).inheritIO().start();
        Runtime.getRuntime().addShutdownHook(new Thread(inside::destroy));
        return inside.waitFor();
    }

    private static ProcessBuilder inNew(List<String> program) {
        List<String> command = new ArrayList<>(List.of("unshare", "--net"));
        if (!System.getProperty("user.name").equals("root")) {
            command.addAll(List.of("--map-current-user", "--keep-caps"));
        }
        command.addAll(List.of("sh", "-c", "PATH=$PATH:/usr/sbin:/sbin; ip link set lo up && exec \"$@\"", "sh"));
        command.addAll(program);
        return new ProcessBuilder(command);
    }

    static boolean isEntered() throws IOException {
        String outside = System.getProperty(OUTSIDE);
        return outside != null && !outside.equals(current());
    }

    private static String current() throws IOException {
        return Files.readSymbolicLink(Path.of("/proc/self/ns/net")).toString();
    }

    /** Runs a program that changes the network, with this input. */
    private static void change(String input, String... command) throws IOException {
        if (!isEntered()) {
            throw new IllegalStateException("The network is changed only inside the checker's own namespace.");
        }
        Simsa.run(new ProcessBuilder(command), input).outOrFail();
    }

    /** Hazelcast binds only to an address that an interface lists. */
    static void addAddress(String address) throws IOException {
        change("", "ip", "address", "replace", address + "/32", "dev", "lo");
    }

    /** Ends the connections of this address on this port, with all that they still hold, if the kernel can do that. */
    static void reset(String address, int port) throws IOException {
        String filter = "( src %1$s or dst %1$s ) and ( sport = :%2$d or dport = :%2$d )".formatted(address, port);
        change("", "ss", "--tcp", "--kill", filter);
    }

    /** Drops the packets that match any of these nftables expressions, and no others. */
    static void drop(List<String> matches) throws IOException {
        String rules = matches.stream().map(match -> match + " drop\n").collect(Collectors.joining());
        String table = "table inet faults {\nchain cuts {\ntype filter hook input priority 0\n" + rules + "}\n}\n";
        change("add table inet faults\nflush table inet faults\n" + table, "nft", "-f", "-");
    }
}
