package org.simsa.launcher.mq;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.Socket;
import java.net.UnknownHostException;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.OptionalLong;
import java.util.regex.Pattern;
import javax.crypto.Mac;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.PBEKeySpec;
import javax.crypto.spec.SecretKeySpec;
import javax.net.ssl.SSLSocketFactory;
import org.simsa.client.Sockets;
import org.simsa.launcher.cli.CommandFailure;
import org.simsa.modules.mq.wire.BinaryCoding;
import org.simsa.modules.mq.wire.NameEncoding;
import org.simsa.modules.mq.wire.Packet;
import org.simsa.modules.mq.wire.PacketType;

/** A connection to an MQServer port. What is sent goes out at the next wait for a packet. */
final class MqConnection implements AutoCloseable {
    private static final int GREETING_MILLIS = 30_000;
    private static final int MAX_PACKET_BYTES = 257 << 20;

    /** Fewer would let an impostor test guesses at the password cheaply, and more would hang this client. */
    private static final int LEAST_ROUNDS = 4096;

    private static final int MOST_ROUNDS = 10_000_000;

    private final Socket socket;
    private final InputStream in;
    private final OutputStream out;
    private final byte[] buffer = new byte[1 << 16];
    private int position;
    private int filled;
    private long lastMid;
    private long maxPayload = Long.MAX_VALUE;

    MqConnection(String host, int port, boolean tls) throws IOException {
        try {
            SSLSocketFactory factory = tls ? (SSLSocketFactory) SSLSocketFactory.getDefault() : null;
            socket = Sockets.open(host, port, factory, GREETING_MILLIS);
            in = socket.getInputStream();
            out = new BufferedOutputStream(socket.getOutputStream(), 1 << 16);
        } catch (IOException e) {
            String why = e instanceof UnknownHostException ? "no such host" : e.getMessage();
            throw new CommandFailure("Cannot reach MQServer at " + host + ":" + port + ": " + why + ".");
        }
    }

    void logIn(String user, String password) throws IOException {
        List<String> greeting = read().words();
        long rounds = Packet.number(detail(greeting, "ROUNDS"));
        if (rounds < LEAST_ROUNDS || rounds > MOST_ROUNDS) {
            throw new CommandFailure("The server asks for an unsafe number of hash rounds.");
        }
        maxPayload = Packet.number(detail(greeting, "MAXPAYLOAD"));
        request(PacketType.CLNTCAP, "STD WINDOW=256");
        String folded = Pattern.compile("[A-Z]")
                .matcher(user)
                .replaceAll(letter -> letter.group().toLowerCase(Locale.ROOT));
        String proof = proof(password, detail(greeting, "SALT") + ":" + folded, (int) rounds, greeting.get(0));
        String answer = request(PacketType.AUTH, NameEncoding.escape(user) + " " + proof)
                .text();
        if (!answer.equals("1")) {
            throw new CommandFailure(
                    answer.equals("0")
                            ? "The user name or password is wrong."
                            : visible(answer.replaceFirst("^-1\\|", "")));
        }
        socket.setSoTimeout(0);
    }

    /** The value of {@code KEY=VALUE} among the words. */
    static String detail(List<String> words, String key) {
        return words.stream()
                .filter(word -> word.startsWith(key + "="))
                .map(word -> word.substring(key.length() + 1))
                .findFirst()
                .orElseThrow(() -> new CommandFailure("The server did not give " + key + "."));
    }

    private static String proof(String password, String salt, int rounds, String challenge) {
        try {
            byte[] salted = SecretKeyFactory.getInstance("PBKDF2WithHmacSHA256")
                    .generateSecret(new PBEKeySpec(password.toCharArray(), salt.getBytes(UTF_8), rounds, 256))
                    .getEncoded();
            byte[] key = hmac(salted, "Client Key");
            byte[] proof = hmac(MessageDigest.getInstance("SHA-256").digest(key), challenge);
            for (int i = 0; i < proof.length; i++) {
                proof[i] ^= key[i];
            }
            return HexFormat.of().formatHex(proof);
        } catch (GeneralSecurityException e) {
            throw new CommandFailure("This JDK cannot hash the password: " + e.getMessage());
        }
    }

    private static byte[] hmac(byte[] key, String text) throws GeneralSecurityException {
        Mac mac = Mac.getInstance("HmacSHA256");
        mac.init(new SecretKeySpec(key, mac.getAlgorithm()));
        return mac.doFinal(text.getBytes(UTF_8));
    }

    /** Sends a control packet, and returns its MID. */
    long send(PacketType type, int flags, String text) throws IOException {
        write(new Packet(++lastMid, type, flags, text.getBytes(UTF_8)));
        return lastMid;
    }

    /** Sends a message and returns its MID, or returns nothing if the server would not take one so large. */
    OptionalLong sendMessage(PacketType type, int flags, String words, byte[] body) throws IOException {
        byte[] encoded = BinaryCoding.encode(body);
        if (encoded.length > maxPayload) {
            return OptionalLong.empty();
        }
        write(Packet.carrying(++lastMid, type, flags, words, encoded));
        return OptionalLong.of(lastMid);
    }

    long maxPayload() {
        return maxPayload;
    }

    void acknowledge(Packet message) throws IOException {
        write(Packet.of(message.mid(), PacketType.ACK, ""));
    }

    /** Sends a control packet and returns its answer, passing over whatever else arrives. */
    Packet request(PacketType type, String text) throws IOException {
        long mid = send(type, 0, text);
        while (true) {
            Packet packet = read();
            if (packet.mid() == mid && (packet.type() == PacketType.ACK || packet.type() == PacketType.QUEUEINFO)) {
                return packet;
            }
        }
    }

    /** The next packet; an ERROR ends the command. */
    Packet read() throws IOException {
        Packet packet = readAny();
        if (packet.type() == PacketType.ERROR) {
            throw new CommandFailure(explain(packet));
        }
        return packet;
    }

    static String explain(Packet error) {
        String[] parts = visible(error.text()).split(" ", 2);
        String detail = parts.length > 1 ? parts[1] : "";
        String sentence = switch (parts[0]) {
            case "ENOQUEUE" -> "There is no queue " + detail + ".";
            case "ENOUSER" -> "There is no user or module " + detail + ".";
            case "EEXISTS" -> "There is already a queue " + detail + ".";
            default -> detail;
        };
        return sentence + " (" + parts[0] + ")";
    }

    /** Keeps other people's text from acting on the terminal. */
    static String visible(String text) {
        return text.replaceAll("[\\p{Cc}\\u202a-\\u202e\\u2066-\\u2069&&[^\\n\\t]]", "\ufffd");
    }

    Packet readAny() throws IOException {
        ByteArrayOutputStream packet = new ByteArrayOutputStream();
        while (packet.size() < MAX_PACKET_BYTES) {
            if (position == filled) {
                fill();
            }
            int start = position;
            while (position < filled && buffer[position] != 0) {
                position++;
            }
            packet.write(buffer, start, position - start);
            if (position < filled) {
                position++;
                if (packet.size() > 0) {
                    return Packet.parse(packet.toByteArray());
                }
            }
        }
        throw new CommandFailure("The server sent an endless packet.");
    }

    private void fill() throws IOException {
        out.flush();
        position = 0;
        filled = in.read(buffer);
        if (filled < 0) {
            throw new EOFException("The server closed the connection.");
        }
    }

    private void write(Packet packet) throws IOException {
        out.write(packet.toBytes());
        out.write(new byte[2]);
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }
}
