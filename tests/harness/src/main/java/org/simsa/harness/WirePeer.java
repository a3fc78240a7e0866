package org.simsa.harness;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A blocking peer of the SIMSA protocol. What does not arrive in time, or is not what was asked for, throws {@link
 * IllegalStateException}. Its helpers write upper-case tags, so the server answers them in upper case.
 */
public final class WirePeer implements AutoCloseable {
    public static final String QUIT = "<COMMAND>QUIT</COMMAND>";

    private static final Duration PATIENCE = Duration.ofSeconds(20);

    private final Socket socket;
    private final InputStream input;
    /** The frame being read, one character for each byte. It survives a time-out. */
    private final StringBuilder partial = new StringBuilder();

    private boolean inPayload;
    private boolean ended;
    private String conack = "";

    /** Speaks over a connected socket, which may be a TLS one. */
    public WirePeer(Socket socket) {
        this.socket = socket;
        Unchecked.run(() -> socket.setTcpNoDelay(true));
        input = new BufferedInputStream(Unchecked.get(socket::getInputStream));
    }

    /** Opens a connection to a loopback port. */
    public static WirePeer open(int port) {
        return new WirePeer(Unchecked.get(() -> new Socket(InetAddress.getLoopbackAddress(), port)));
    }

    /** Asks the server on this port for a module's MID. */
    public static int midOf(int port, String module) {
        try (WirePeer asker = open(port)) {
            return asker.send("<WHEREIS>ALL</WHEREIS>").readToEnd().stream()
                    .filter(frame ->
                            frame.startsWith("<WHERE>") && field(frame, "NAME").equalsIgnoreCase(module))
                    .map(frame -> Integer.parseInt(field(frame, "MID")))
                    .findFirst()
                    .orElseThrow(() -> new IllegalStateException("No module is named " + module));
        }
    }

    /** The text between a tag and its first closing tag, in any letter case. */
    public static String field(String frame, String tag) {
        Matcher match = Pattern.compile("(?is)<" + tag + ">(.*?)</" + tag + ">").matcher(frame);
        if (!match.find()) {
            throw new IllegalStateException("Expected " + tag + " in " + frame);
        }
        return match.group(1);
    }

    /** Connects as a client, and reads the CONACK. */
    public WirePeer connect(String name, int mid) {
        return handshake("<NAME>" + name + "</NAME><MID>" + mid + "</MID>");
    }

    /** Registers as an alien module with any further children of CONNECT, and reads the CONACK. */
    public WirePeer register(String name, String type, String moreChildren) {
        return handshake("<NAME>" + name + "</NAME><MTYPE>" + type + "</MTYPE>" + moreChildren);
    }

    private WirePeer handshake(String children) {
        conack = field(send("<CONNECT>" + children + "</CONNECT>").read(), "CONACK");
        return this;
    }

    /** The client's id, or the alien's MID. */
    public int id() {
        return Integer.parseInt(field(conack, "M?ID"));
    }

    public int key() {
        return Integer.parseInt(field(conack, "KEY"));
    }

    public Socket socket() {
        return socket;
    }

    public WirePeer send(String text) {
        return send(text.getBytes(UTF_8));
    }

    public WirePeer send(byte[] bytes) {
        Unchecked.run(() -> socket.getOutputStream().write(bytes));
        return this;
    }

    /** Sends the payload inside {@code _MSG}. */
    public WirePeer sendMessage(String payload) {
        return send("<_MSG>" + payload + "</_MSG>");
    }

    /** The payload of the next frame, which must hold one. */
    public String readMessage() {
        return field(read(), "_MSG");
    }

    /** The next frame, without its CRLF. */
    public String read() {
        return new String(readBytes(), UTF_8);
    }

    /** The next frame as it was sent, without its CRLF. */
    public byte[] readBytes() {
        return next(PATIENCE)
                .orElseThrow(() -> new IllegalStateException((ended ? "The connection ended" : "No frame came in time")
                        + "; unfinished: '" + partial + "'"));
    }

    /** The next frame, or empty if none comes in this time or the stream ends. */
    public Optional<String> poll(Duration patience) {
        return next(patience).map(frame -> new String(frame, UTF_8));
    }

    /** All the frames up to the end of the stream. */
    public List<String> readToEnd() {
        List<String> frames = new ArrayList<>();
        for (Optional<String> frame = poll(PATIENCE); frame.isPresent(); frame = poll(PATIENCE)) {
            frames.add(frame.get());
        }
        if (!ended || !partial.isEmpty()) {
            throw new IllegalStateException("Expected the end of the stream after " + frames + partial);
        }
        return frames;
    }

    /** Requires the stream to end with no further frame. */
    public void expectEnd() {
        expectLast(List.of());
    }

    /** Requires QUIT, and then the end of the stream. */
    public void expectQuit() {
        expectLast(List.of(QUIT));
    }

    private void expectLast(List<String> expected) {
        List<String> frames = readToEnd();
        if (!frames.toString().equalsIgnoreCase(expected.toString())) {
            throw new IllegalStateException("Expected " + expected + " before the end, but got " + frames);
        }
    }

    private Optional<byte[]> next(Duration patience) {
        try {
            socket.setSoTimeout((int) Math.max(1, patience.toMillis()));
            for (int b = input.read(); b >= 0; b = input.read()) {
                partial.append((char) b);
                if (b == '>') {
                    inPayload = inPayload ? !endsWith("</_MSG>") : endsWith("<_MSG>");
                } else if (b == '\n' && !inPayload && endsWith("\r\n")) {
                    byte[] frame = partial.substring(0, partial.length() - 2).getBytes(ISO_8859_1);
                    partial.setLength(0);
                    return Optional.of(frame);
                }
            }
            ended = true;
        } catch (SocketTimeoutException e) {
            return Optional.empty();
        } catch (IOException reset) {
            ended = true;
        }
        return Optional.empty();
    }

    private boolean endsWith(String suffix) {
        int start = partial.length() - suffix.length();
        return start >= 0 && partial.substring(start).equalsIgnoreCase(suffix);
    }

    @Override
    public void close() {
        Unchecked.run(socket::close);
    }
}
