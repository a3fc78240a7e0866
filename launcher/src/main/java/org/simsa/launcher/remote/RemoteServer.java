package org.simsa.launcher.remote;

import java.io.IOException;
import java.net.ConnectException;
import java.net.ProtocolException;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.net.UnknownHostException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLSocketFactory;
import org.jspecify.annotations.Nullable;
import org.simsa.common.client.Frame;
import org.simsa.common.client.FrameConnection;
import org.simsa.common.client.Sockets;
import org.simsa.launcher.cli.Arguments;
import org.simsa.launcher.cli.ClassLogin;
import org.simsa.launcher.cli.CommandFailure;
import org.simsa.launcher.cli.TrustedCertificates;
import org.simsa.spi.Names;
import org.simsa.spi.Printable;
import org.simsa.spi.routing.Directory;

/** Where a server is, as the command line says, and how to reach it. */
final class RemoteServer {
    static final String HELP = """
              --host HOST        the server's name or address (default: 127.0.0.1)
              --port-offset N    the server's port offset
              --port N           the port itself, if it is not the usual one plus the offset
              --tls              use TLS
              --trust FILE       use TLS, and trust the certificates in this PEM file
            """;
    static final int CLIENT_PORT = 12345;
    static final int MODULE_PORT = 12346;
    private static final int PATIENCE_MILLIS = 10_000;
    private static final int HIGHEST_PORT = 65_535;

    private static final int MOST_NAMES_TRIED = 20;

    /** The highest that {@code limit.payload} can be set, and room for an envelope. */
    private static final int LONGEST_FRAME = 257 * 1024 * 1024;

    /** A client that the server has accepted. */
    record Joined(ResumingConnection wire, String name) {}

    /** The server answered a CONNECT with an ERROR. */
    static final class ConnectRefused extends IOException {
        private static final long serialVersionUID = 1L;

        final boolean forName;

        ConnectRefused(Frame error) {
            super(error.reason()
                    + (error.reason().contains("secret")
                            ? "; set SIMSA_MODULE_SECRET, or as a student SIMSA_TOKEN"
                            : ""));
            forName = !error.field("NAME").isEmpty();
        }
    }

    private final int usualPort;
    private String host = "127.0.0.1";
    private int offset;
    private @Nullable SSLSocketFactory tls;
    private @Nullable Path privatePort;

    RemoteServer(int usualPort) {
        this.usualPort = usualPort;
    }

    /** The server that started this JVM. Its link cannot break while both run, so nothing is resumed. */
    static RemoteServer parent(Path privatePort) {
        RemoteServer server = new RemoteServer(MODULE_PORT);
        server.privatePort = privatePort;
        return server;
    }

    /** Takes the next option if it is one of {@link #HELP}. */
    boolean takeOption(Arguments arguments) {
        if (arguments.flag("--tls")) {
            tls = tls == null ? (SSLSocketFactory) SSLSocketFactory.getDefault() : tls;
            return true;
        }
        return take(arguments, "--host", value -> host = checkedHost(value))
                || take(arguments, "--port-offset", value -> offset = port(value, usualPort) - usualPort)
                || take(arguments, "--port", value -> offset = port(value, 0) - usualPort)
                || take(
                        arguments,
                        "--trust",
                        value -> tls = TrustedCertificates.in(Path.of(value)).getSocketFactory());
    }

    static boolean take(Arguments arguments, String option, Consumer<String> use) {
        Optional<String> value = arguments.option(option);
        value.ifPresent(use);
        return value.isPresent();
    }

    private static String checkedHost(String value) {
        if (value.contains("/") || value.matches("[^:]*:\\d+")) {
            throw CommandFailure.usage("--host takes a name or an address alone. Give a port with --port.");
        }
        return value;
    }

    private static int port(String number, int base) {
        int port = number.matches("-?\\d{1,5}") ? base + Integer.parseInt(number) : 0;
        if (port < 1 || port > HIGHEST_PORT) {
            throw CommandFailure.usage("'" + number + "' does not give a port from 1 to " + HIGHEST_PORT + ".");
        }
        return port;
    }

    /** Opens a port such as {@link #CLIENT_PORT}, moved as this server's ports are. */
    FrameConnection open(int basePort) throws IOException {
        if (privatePort != null) {
            FrameConnection wire = new FrameConnection(new UnixSocket(privatePort), LONGEST_FRAME);
            wire.write(basePort == MODULE_PORT ? "M" : "C");
            return wire;
        }
        return new FrameConnection(Sockets.open(host, basePort + offset, tls, PATIENCE_MILLIS), LONGEST_FRAME);
    }

    List<Directory.ModuleEntry> modules() throws IOException {
        List<Directory.ModuleEntry> modules = new ArrayList<>();
        try (FrameConnection wire = open(usualPort)) {
            wire.listModules(where -> modules.add(
                    new Directory.ModuleEntry(where.number("MID"), where.field("NAME"), where.field("MTYPE"))));
        }
        return modules;
    }

    /** Sends CONNECT with these children. A server of release 1.0.0 refuses those about resuming, and is asked without. */
    ResumingConnection connect(int basePort, String children) throws IOException {
        FrameConnection wire = open(basePort);
        String resuming = privatePort == null ? "<RESUME>1</RESUME>" : "";
        Frame answer = wire.connect(children + resuming + (basePort == MODULE_PORT ? "<ABSENCES>1</ABSENCES>" : ""));
        if (answer.field("REASON").contains("&lt;RESUME&gt;")) {
            wire = open(basePort);
            answer = wire.connect(children);
        }
        if (!answer.tag().equals("CONACK")) {
            throw new ConnectRefused(answer);
        }
        return ResumingConnection.of(this, basePort, wire, answer);
    }

    /** Connects as a client. With {@code mayNumber}, a name that is in use gets a number. */
    Joined join(String name, int mid, boolean mayNumber) throws IOException {
        String tried = name;
        for (int attempt = 2; ; attempt++) {
            try {
                return new Joined(connect(CLIENT_PORT, "<NAME>" + tried + "</NAME><MID>" + mid + "</MID>"), tried);
            } catch (ConnectRefused refused) {
                if (!mayNumber || !refused.forName || attempt > MOST_NAMES_TRIED) {
                    throw refused;
                }
            }
            String suffix =
                    "-" + (attempt <= 3 ? attempt : ThreadLocalRandom.current().nextInt(1_000_000));
            tried = Names.withSuffix(name, suffix);
        }
    }

    /** Whether the user has logged in to a class on this host. */
    boolean isAt(ClassLogin login) {
        String loopback = "(?i)localhost|127\\.0\\.0\\.1";
        String known = String.valueOf(URI.create(login.server()).getHost());
        return known.equalsIgnoreCase(host) || (known.matches(loopback) && host.matches(loopback));
    }

    CommandFailure failure(IOException cause) {
        String reason = String.valueOf(cause.getMessage());
        if (cause instanceof UnknownHostException) {
            reason = "there is no such host";
        } else if (cause instanceof ConnectException || cause instanceof SocketTimeoutException) {
            reason += ". Is the server running, and for another machine started with --bind";
            return new CommandFailure(Printable.of("Cannot connect to " + this + ": " + reason + "?"));
        } else if (cause instanceof ProtocolException) {
            reason += "; check the port, and whether it needs --tls";
        } else if (cause instanceof SSLException) {
            reason = "TLS failed (" + reason + "). For a self-signed certificate, use --trust";
        }
        return new CommandFailure(Printable.of("Cannot connect to " + this + ": " + reason + "."));
    }

    @Override
    public String toString() {
        return privatePort != null ? "the server" : host + ":" + (usualPort + offset);
    }
}
