package org.simsa.shell.lifecycle;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.simsa.console.ReadyHint;
import org.simsa.net.admin.Listeners;
import org.simsa.shell.health.ServerHealth;
import org.simsa.spi.Printable;
import org.simsa.spi.admin.HealthCheck;
import org.simsa.spi.admin.ModuleStatus;
import org.simsa.spi.guard.ForeignFailure;
import org.simsa.spi.guard.Guard;
import org.slf4j.LoggerFactory;

/** The lines that a server prints when it is ready. */
final class ReadyMessage {
    private static final Duration HINT_TIME = Duration.ofSeconds(2);

    private static final int MOST_ALIENS = 10;

    private ReadyMessage() {}

    static String of(
            String version,
            List<Listeners.Port> ports,
            int consolePort,
            List<ModuleStatus> modules,
            List<HealthCheck.Problem> problems,
            List<ReadyHint> hints) {
        List<Listeners.Port> open =
                ports.stream().filter(port -> port.problem().isEmpty()).toList();
        String address = open.isEmpty() ? "" : open.get(0).address();
        List<String> lines = new ArrayList<>();
        lines.add("SIMSA ready (" + version + ") on " + address + ": "
                + open.stream()
                        .map(port -> port.name() + " " + port.port() + (port.tls() ? " (TLS), " : ", "))
                        .collect(Collectors.joining())
                + "console " + consolePort
                + (problems.isEmpty()
                        ? ""
                        : "; with " + problems.size() + (problems.size() == 1 ? " problem" : " problems")));
        problems.forEach(problem -> lines.add(line(
                "Problem",
                ServerHealth.sentence(problem.name(), problem.sentence())
                        .lines()
                        .findFirst()
                        .orElse(""))));
        List<ModuleStatus> running = modules.stream()
                .filter(module -> module.state() == ModuleStatus.State.RUNNING)
                .toList();
        lines.add(line("Modules", running.isEmpty() ? "none; put one in the home's deploy folder" : namesOf(running)));
        for (Listeners.Port port : open) {
            if (port.name().equals("client") && !port.tls() && !running.isEmpty()) {
                String host = address.matches("127\\.0\\.0\\.1|[0.:]+") ? "localhost" : address;
                lines.add(line(
                        "Try",
                        terminalClient(host, port.port()) + ", then <connect><name>TEST</name><mid>"
                                + running.get(0).mid() + "</mid></connect>"));
            }
        }
        for (ReadyHint hint : hints) {
            try {
                Guard.onOwnThread(
                                "a hint for the ready message",
                                HINT_TIME,
                                () -> Optional.of(hint.hint())
                                        .filter(text -> !text.isEmpty())
                                        .map(text -> line(hint.label(), text)))
                        .ifPresent(lines::add);
            } catch (ForeignFailure e) {
                LoggerFactory.getLogger("org.simsa.server")
                        .warn("{} failed to give its hint", hint.getClass().getName(), e);
            }
        }
        return String.join(System.lineSeparator(), lines);
    }

    /** A class can have a thousand modules. */
    private static String namesOf(List<ModuleStatus> modules) {
        Set<ModuleStatus> leftOut = modules.stream()
                .filter(module -> !module.hosted())
                .skip(MOST_ALIENS)
                .collect(Collectors.toSet());
        return modules.stream()
                        .filter(module -> !leftOut.contains(module))
                        .map(module -> module.name() + " (MID " + module.mid() + ")")
                        .collect(Collectors.joining(", "))
                + (leftOut.isEmpty() ? "" : ", and " + leftOut.size() + " more");
    }

    /** Windows and macOS come without telnet. */
    private static String terminalClient(String host, int port) {
        String system = System.getProperty("os.name");
        return system.startsWith("Windows")
                ? "curl.exe telnet://" + (host.contains(":") ? "[" + host + "]" : host) + ":" + port
                : (system.startsWith("Mac") ? "nc " : "telnet ") + host + " " + port;
    }

    private static String line(String label, String text) {
        return String.format(Locale.ROOT, "  %-9s %s", label + ":", Printable.of(text));
    }
}
