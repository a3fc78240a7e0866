package org.simsa.modules.mq.wire;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.CRC32;

/** {@code MID|MSGTYPE|1|LEN|FLAGS|CRC|DATA}, without the NULs that end it on a socket. */
public record Packet(long mid, PacketType type, int flags, byte[] data) {
    public static final int REQUIRE_ACK = 1;
    public static final int REQUIRE_ACK_PROCESS = 2;

    /** The MID of a packet that answers nothing and needs no answer. */
    public static final long NO_MID = 0;

    private static final int HEADER_FIELDS = 6;
    private static final int MAX_DIGITS = 18;
    private static final int MAX_HEADER_BYTES = 128;
    private static final int MAX_TEXT_BYTES = 64 << 10;
    private static final Pattern SPACES = Pattern.compile(" +");
    private static final Map<String, PacketType> TYPES =
            Stream.of(PacketType.values()).collect(Collectors.toMap(PacketType::name, type -> type));

    /** The DATA of a message: some words, a space after each, and the payload as it is encoded. */
    public record Content(List<String> words, byte[] encoded) {}

    /** A control packet. */
    public static Packet of(long mid, PacketType type, String text) {
        return new Packet(mid, type, 0, text.getBytes(UTF_8));
    }

    /** A packet with a payload, which is already encoded, behind its words. */
    public static Packet carrying(long mid, PacketType type, int flags, String words, byte[] encoded) {
        return new Packet(mid, type, flags, join((words + " ").getBytes(UTF_8), encoded));
    }

    /** The MID with which to answer these bytes, however wrong the rest of them is. */
    public static long midOf(byte[] bytes) {
        String start = new String(bytes, 0, Math.min(bytes.length, MAX_DIGITS + 1), ISO_8859_1);
        return Math.max(NO_MID, number(start.substring(0, Math.max(0, start.indexOf('|')))));
    }

    /**
     * Reads one packet. NULs at its end are ignored.
     *
     * @throws MqRejection if it is not one
     */
    public static Packet parse(byte[] bytes) {
        int end = bytes.length;
        while (end > 0 && bytes[end - 1] == 0) {
            end--;
        }
        String[] fields = new String[HEADER_FIELDS];
        int start = 0;
        for (int found = 0, at = 0; found < HEADER_FIELDS; at++) {
            if (at == Math.min(end, MAX_HEADER_BYTES)) {
                throw ErrorId.EPACKET.because("A packet is MID|MSGTYPE|1|LEN|FLAGS|CRC|DATA.");
            }
            if (bytes[at] == '|') {
                fields[found++] = new String(bytes, start, at - start, ISO_8859_1);
                start = at + 1;
            }
        }
        return checked(fields, Arrays.copyOfRange(bytes, start, end));
    }

    private static Packet checked(String[] fields, byte[] data) {
        long mid = number(fields[0]);
        long flags = number(fields[4]);
        if (mid < 0 || flags < 0 || flags > Integer.MAX_VALUE) {
            throw ErrorId.EPACKET.because("MID and FLAGS are decimal numbers, of up to 18 and 9 digits.");
        }
        if (number(fields[2]) != 1) {
            throw ErrorId.EVERSION.because("The only version is 1.");
        }
        PacketType type = TYPES.get(fields[1]);
        if (type == null) {
            throw ErrorId.ETYPE.because("MSGTYPE is the name of a type in capitals, such as CLNTCAP.");
        }
        if (number(fields[3]) != data.length) {
            throw ErrorId.ELENGTH.because("DATA has " + data.length + " bytes.");
        }
        if (number(fields[5]) != crc(data)) {
            throw ErrorId.ECRC.because("The CRC-32 of DATA is " + crc(data) + ".");
        }
        return new Packet(mid, type, (int) flags, data);
    }

    /** The value of plain decimal digits, or -1. */
    public static long number(String text) {
        if (text.isEmpty() || text.length() > MAX_DIGITS) {
            return -1;
        }
        long value = 0;
        for (int i = 0; i < text.length(); i++) {
            int digit = text.charAt(i) - '0';
            if (digit < 0 || digit > 9) {
                return -1;
            }
            value = value * 10 + digit;
        }
        return value;
    }

    private static long crc(byte[] data) {
        CRC32 crc = new CRC32();
        crc.update(data);
        return crc.getValue();
    }

    private static byte[] join(byte[] head, byte[] tail) {
        byte[] whole = Arrays.copyOf(head, head.length + tail.length);
        System.arraycopy(tail, 0, whole, head.length, tail.length);
        return whole;
    }

    public byte[] toBytes() {
        return join(
                (mid + "|" + type + "|1|" + data.length + "|" + flags + "|" + crc(data) + "|").getBytes(US_ASCII),
                data);
    }

    public boolean has(int flag) {
        return (flags & flag) != 0;
    }

    public String text() {
        return new String(data, UTF_8);
    }

    /** The words of a control packet. */
    public List<String> words() {
        if (data.length > MAX_TEXT_BYTES) {
            throw ErrorId.ETOOBIG.because("The DATA of " + type + " may have " + MAX_TEXT_BYTES + " bytes.");
        }
        return SPACES.splitAsStream(text()).filter(word -> !word.isEmpty()).toList();
    }

    /** Splits off this many words. Only single spaces separate them, since a payload may begin with a space. */
    public Content content(int wordCount) {
        List<String> words = new ArrayList<>(wordCount);
        int start = 0;
        for (int at = 0; words.size() < wordCount; at++) {
            if (at == Math.min(data.length, MAX_TEXT_BYTES)) {
                throw ErrorId.ESYNTAX.because(
                        type + " needs " + wordCount + " word(s) and a space before its payload.");
            }
            if (data[at] == ' ') {
                words.add(new String(data, start, at - start, UTF_8));
                start = at + 1;
            }
        }
        return new Content(words, Arrays.copyOfRange(data, start, data.length));
    }
}
