package org.simsa.harness;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A UPC client on plain TCP, for tests and benchmarks. */
public final class UpcPeer implements AutoCloseable {
    public static final int PORT = 9100;

    private final Socket socket;
    private final InputStream input;

    public UpcPeer(ServerProcess server) throws IOException {
        socket = new Socket(InetAddress.getLoopbackAddress(), server.port(PORT));
        socket.setTcpNoDelay(true);
        socket.setSoTimeout(30_000);
        input = new BufferedInputStream(socket.getInputStream());
    }

    public static String upc(String id, String... arguments) {
        return "<U><M>" + id + "</M><L>"
                + Stream.of(arguments).map(each -> "<A>" + each + "</A>").collect(Collectors.joining()) + "</L></U>";
    }

    public static String hello() {
        return upc("u65", "Orbiter", "test", "1.10.3");
    }

    public static String entering(String room) {
        return hello() + upc("u24", room) + upc("u4", room);
    }

    public UpcPeer send(String text) throws IOException {
        socket.getOutputStream().write((text + "\0").getBytes(UTF_8));
        return this;
    }

    /** The next message, or an empty string at the end. */
    public String read() throws IOException {
        ByteArrayOutputStream message = new ByteArrayOutputStream();
        for (int next = input.read(); next > 0; next = input.read()) {
            message.write(next);
        }
        return message.toString(UTF_8);
    }

    /** Skips to the next message with this id. */
    public String next(String id) throws IOException {
        String message = read();
        while (!message.startsWith("<U><M>" + id + "<")) {
            if (message.isEmpty()) {
                throw new EOFException("The connection ended before a " + id);
            }
            message = read();
        }
        return message;
    }

    /** For a benchmark, which writes and checks whole batches. */
    public OutputStream output() throws IOException {
        return socket.getOutputStream();
    }

    public InputStream input() {
        return input;
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }
}
