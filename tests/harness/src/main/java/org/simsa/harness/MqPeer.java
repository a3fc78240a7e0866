package org.simsa.harness;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.OutputStream;
import java.math.BigInteger;
import java.net.InetAddress;
import java.net.Socket;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import javax.crypto.Mac;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.PBEKeySpec;
import javax.crypto.spec.SecretKeySpec;

/**
 * An MQServer client for benchmarks and tests, which shares no code with the server. A string stands for bytes, one
 * char each. What is sent goes out at the next wait for a packet.
 */
public final class MqPeer implements AutoCloseable {
    /** The password of the accounts that {@link #addAccount} makes. */
    public static final String PASSWORD = "open sesame";

    public static final int PORT = 12347;
    private static final int PATIENCE_MILLIS = 60_000;
    private static final int KEY = 0x80;

    /** A packet whose LEN and CRC have been checked. */
    public record Reply(long mid, String type, int flags, String data) {
        public static Reply parse(String packet) {
            String[] fields = packet.split("\\|", 7);
            Reply reply = new Reply(Long.parseLong(fields[0]), fields[1], Integer.parseInt(fields[4]), fields[6]);
            if (!packet(reply.mid, reply.type, reply.flags, reply.data).equals(packet)) {
                throw new IllegalStateException("A bad header: " + packet);
            }
            return reply;
        }

        /** The decoded payload of a message. */
        public String payload() {
            String encoded = data.split(" ", 3)[2];
            StringBuilder plain = new StringBuilder();
            for (int i = 1; i < encoded.length(); i++) {
                int value = encoded.charAt(i);
                if (value == 1) {
                    value = encoded.charAt(++i) == 3 ? 0x27 : encoded.charAt(i) - 1;
                }
                plain.append((char) ((value + encoded.charAt(0)) & 0xff));
            }
            return plain.toString();
        }

        /** The type and the data. */
        @Override
        public String toString() {
            return (type + " " + data).strip();
        }
    }

    private final Socket socket;
    private final OutputStream out;
    private final byte[] buffer = new byte[1 << 16];
    private int position;
    private int filled;
    private long lastMid;

    /** Connects, and sends nothing. */
    public MqPeer(ServerProcess server) throws IOException {
        socket = new Socket(InetAddress.getLoopbackAddress(), server.port(PORT));
        socket.setTcpNoDelay(true);
        socket.setSoTimeout(PATIENCE_MILLIS);
        out = new BufferedOutputStream(socket.getOutputStream(), buffer.length);
    }

    /** A server whose accounts are quick to log in to. */
    public static ServerProcess.Builder server() {
        return ServerProcess.builder().set("accounts.hash-rounds", "4096");
    }

    public static void addAccount(ServerProcess server, String... names) {
        String script = Stream.of(names)
                .map(name -> "account add mq '" + name + "'\n" + PASSWORD + "\n")
                .collect(Collectors.joining());
        Simsa.run(server.adminCommand(), script).outOrFail();
    }

    public static MqPeer loggedIn(ServerProcess server, String user) throws IOException {
        MqPeer peer = new MqPeer(server);
        Reply greeting = peer.read();
        peer.expect("ACK", "CLNTCAP", "STD");
        String answer = peer.ask("AUTH", user + " " + proof(greeting, user, PASSWORD));
        if (!answer.equals("ACK 1")) {
            peer.close();
            throw new IOException("The login got " + answer);
        }
        return peer;
    }

    public static String proof(Reply greeting, String user, String password) {
        String[] words = greeting.data().split("[ =]");
        List<String> details = List.of(words);
        String salt = words[details.indexOf("SALT") + 1] + ":"
                + user.replace("%20", " ").toLowerCase(Locale.ROOT);
        try {
            int rounds = Integer.parseInt(words[details.indexOf("ROUNDS") + 1]);
            byte[] salted = SecretKeyFactory.getInstance("PBKDF2WithHmacSHA256")
                    .generateSecret(new PBEKeySpec(password.toCharArray(), salt.getBytes(UTF_8), rounds, 256))
                    .getEncoded();
            byte[] key = hmac(salted, "Client Key".getBytes(UTF_8));
            byte[] signature = hmac(MessageDigest.getInstance("SHA-256").digest(key), words[0].getBytes(UTF_8));
            return "%064x".formatted(new BigInteger(1, key).xor(new BigInteger(1, signature)));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    private static byte[] hmac(byte[] key, byte[] input) throws GeneralSecurityException {
        Mac mac = Mac.getInstance("HmacSHA256");
        mac.init(new SecretKeySpec(key, "HMAC"));
        return mac.doFinal(input);
    }

    public static String packet(long mid, String type, int flags, String data) {
        CRC32 crc = new CRC32();
        crc.update(data.getBytes(ISO_8859_1));
        return mid + "|" + type + "|1|" + data.length() + "|" + flags + "|" + crc.getValue() + "|" + data;
    }

    /** Always with the same key, since the server takes any. */
    public static String encode(String plain) {
        StringBuilder encoded = new StringBuilder().append((char) KEY);
        for (int i = 0; i < plain.length(); i++) {
            int value = (plain.charAt(i) - KEY) & 0xff;
            switch (value) {
                case 0, 1 -> encoded.append('\1').append((char) (value + 1));
                case 0x27 -> encoded.append("\1\3");
                default -> encoded.append((char) value);
            }
        }
        return encoded.toString();
    }

    public void sendRaw(String bytes) throws IOException {
        out.write(bytes.getBytes(ISO_8859_1));
    }

    /** Returns its MID. */
    public long send(String type, int flags, String data) throws IOException {
        sendRaw(packet(++lastMid, type, flags, data) + "\0\0");
        return lastMid;
    }

    public void acknowledge(Reply message) throws IOException {
        sendRaw(packet(message.mid(), "ACK", 0, "") + "\0\0");
    }

    public String ask(String type, String data) throws IOException {
        return ask(type, 0, data);
    }

    /** The type and data of the next packet, which must answer this one. */
    public String ask(String type, int flags, String data) throws IOException {
        long mid = send(type, flags, data);
        Reply reply = read();
        if (reply.mid() != mid) {
            throw new IllegalStateException(type + " " + mid + " was followed by " + reply.mid() + " " + reply);
        }
        return reply.toString();
    }

    public void expect(String answerType, String type, String data) throws IOException {
        String answer = ask(type, data);
        if (!answer.startsWith(answerType)) {
            throw new IllegalStateException(type + " got " + answer);
        }
    }

    public void flush() throws IOException {
        out.flush();
    }

    /** Throws {@link EOFException} if the server has closed the connection. */
    public Reply read() throws IOException {
        StringBuilder packet = new StringBuilder();
        for (int b = nextByte(); b != 0; b = nextByte()) {
            packet.append((char) b);
        }
        if (nextByte() != 0) {
            throw new IllegalStateException("Only one NUL ends " + packet);
        }
        return Reply.parse(packet.toString());
    }

    private int nextByte() throws IOException {
        if (position == filled) {
            out.flush();
            int count = socket.getInputStream().read(buffer);
            if (count < 0) {
                throw new EOFException();
            }
            position = 0;
            filled = count;
        }
        return buffer[position++] & 0xff;
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }
}
