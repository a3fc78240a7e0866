package org.simsa.launcher.cli;

import java.io.IOException;
import java.net.ConnectException;
import java.net.ProtocolException;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.net.UnknownHostException;
import java.nio.file.Path;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLSocketFactory;
import org.jspecify.annotations.Nullable;
import org.simsa.client.ConnectRefused;
import org.simsa.client.Endpoint;

/** Where a server is, as the command line says, and how to reach it. */
public final class ServerAddress {
    public static final String HELP = """
              --host HOST        the server's name or address (default: 127.0.0.1)
              --port-offset N    the server's port offset
              --port N           the port itself, if it is not the usual one plus the offset
              --tls              use TLS
              --trust FILE       use TLS, and trust the certificates in this PEM file
            """;
    private static final int HIGHEST_PORT = 65_535;

    private final int usualPort;
    private String host = "127.0.0.1";
    private int offset;
    private @Nullable SSLSocketFactory tls;

    public ServerAddress(int usualPort) {
        this.usualPort = usualPort;
    }

    /** Takes the next option if it is one of {@link #HELP}. */
    public boolean takeOption(Arguments arguments) {
        if (arguments.flag("--tls")) {
            tls = tls == null ? (SSLSocketFactory) SSLSocketFactory.getDefault() : tls;
            return true;
        }
        return arguments.option("--host", value -> host = checkedHost(value))
                || arguments.option("--port-offset", value -> offset = port(value, usualPort) - usualPort)
                || arguments.option("--port", value -> offset = port(value, 0) - usualPort)
                || arguments.option(
                        "--trust",
                        value -> tls = TrustedCertificates.in(Path.of(value)).getSocketFactory());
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

    /** The port that the command line names. */
    public Endpoint endpoint() {
        return Endpoint.at(host, usualPort + offset, tls);
    }

    /** Whether the user has logged in to a class on this host. */
    public boolean isAt(ClassLogin login) {
        String loopback = "(?i)localhost|127\\.0\\.0\\.1";
        String known = String.valueOf(URI.create(login.server()).getHost());
        return known.equalsIgnoreCase(host) || (known.matches(loopback) && host.matches(loopback));
    }

    /** Why connecting failed, and what to do. It may hold the server's words, which are not yet fit to print. */
    public String explain(IOException cause) {
        String reason = String.valueOf(cause.getMessage());
        if (cause instanceof UnknownHostException) {
            reason = "there is no such host";
        } else if (cause instanceof ConnectException || cause instanceof SocketTimeoutException) {
            reason += ". Is the server running, and for another machine started with --bind";
            return "Cannot connect to " + this + ": " + reason + "?";
        } else if (cause instanceof ConnectRefused && reason.contains("secret")) {
            reason += "; set SIMSA_MODULE_SECRET, or as a student SIMSA_TOKEN";
        } else if (cause instanceof ProtocolException) {
            reason += "; check the port, and whether it needs --tls";
        } else if (cause instanceof SSLException) {
            reason = "TLS failed (" + reason + "). For a self-signed certificate, use --trust";
        }
        return "Cannot connect to " + this + ": " + reason + ".";
    }

    @Override
    public String toString() {
        return host + ":" + (usualPort + offset);
    }
}
