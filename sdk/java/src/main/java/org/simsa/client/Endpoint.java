package org.simsa.client;

import java.io.IOException;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Predicate;
import javax.net.ssl.SSLSocketFactory;
import org.jspecify.annotations.Nullable;

/**
 * A server's client port or module port. Each call opens a connection of its own, and blocks until the server answers.
 *
 * @param resumes whether sessions ask to be resumed when their link breaks
 * @param longestFrame the most bytes that a frame from the server may have
 * @param mostHeldBytes how much a session holds for a broken link before sending waits
 */
public record Endpoint(Dialer dialer, boolean resumes, int longestFrame, int mostHeldBytes) {
    public static final int CLIENT_PORT = 12345;
    public static final int MODULE_PORT = 12346;

    private static final int PATIENCE_MILLIS = 10_000;
    private static final int ROOM_PATIENCE_MILLIS = 70_000;
    private static final int LONGEST_NAME = 64;
    private static final int MOST_NAMES_TRIED = 20;
    private static final int MOST_MODULES = 100_000;
    private static final int MOST_ROOMS = 1000;

    /** The highest that {@code limit.payload} can be set, and room for an envelope. */
    private static final int LONGEST_FRAME = 257 * 1024 * 1024;

    private static final int MOST_HELD_BYTES = 16 * 1024 * 1024;

    /** Opens a new socket to the port each time. */
    public interface Dialer {
        Socket dial() throws IOException;
    }

    /** A module as the server lists it. Its MID may change when the server restarts. */
    public record Listed(int mid, String name, String type) {}

    /**
     * A room as the server lists it.
     *
     * @param size how many clients it takes; empty for no limit
     * @since 1.2
     */
    public record OpenRoom(String name, int clients, OptionalInt size) {}

    public static Endpoint at(String host, int port) {
        return at(host, port, null);
    }

    /** @param tls if given, the server's certificate must be one it trusts, and be for this host */
    public static Endpoint at(String host, int port, @Nullable SSLSocketFactory tls) {
        return through(() -> Sockets.open(host, port, tls, PATIENCE_MILLIS));
    }

    public static Endpoint through(Dialer dialer) {
        return new Endpoint(dialer, true, LONGEST_FRAME, MOST_HELD_BYTES);
    }

    public Endpoint withoutResuming() {
        return new Endpoint(dialer, false, longestFrame, mostHeldBytes);
    }

    public Endpoint withLimits(int longestFrame, int mostHeldBytes) {
        return new Endpoint(dialer, resumes, longestFrame, mostHeldBytes);
    }

    /** A connection on which nothing has been said yet. */
    public FrameConnection open() throws IOException {
        return new FrameConnection(dialer.dial(), longestFrame);
    }

    public List<Listed> modules() throws IOException {
        return modules(any -> true);
    }

    /** The first module of this name, in any letter case. */
    public Listed module(String name) throws IOException {
        return find(name).orElseThrow(() -> new IOException("it has no such module"));
    }

    int midOf(String module) throws IOException {
        return find(module)
                .orElseThrow(() -> new IOException("the server has no module " + module))
                .mid();
    }

    private Optional<Listed> find(String name) throws IOException {
        return modules(each -> fold(each.name()).equals(fold(name))).stream().findFirst();
    }

    /**
     * The first 1,000 of a module's rooms that are open.
     *
     * @since 1.2
     */
    public List<OpenRoom> rooms(String module) throws IOException {
        int mid = midOf(module);
        List<OpenRoom> rooms = new ArrayList<>();
        try (FrameConnection wire = open()) {
            wire.write("<ROOMS>" + mid + "</ROOMS>");
            wire.flush();
            for (Optional<Frame> next = wire.read();
                    next.isPresent() && rooms.size() < MOST_ROOMS;
                    next = wire.read()) {
                Frame room = next.get();
                if (!room.tag().equals("ROOM")) {
                    throw new IOException(room.reason());
                }
                OptionalInt size =
                        room.field("SIZE").isEmpty() ? OptionalInt.empty() : OptionalInt.of(room.number("SIZE"));
                rooms.add(new OpenRoom(room.field("NAME"), room.number("CLIENTS"), size));
            }
        }
        return rooms;
    }

    private List<Listed> modules(Predicate<Listed> wanted) throws IOException {
        List<Listed> modules = new ArrayList<>();
        try (FrameConnection wire = open()) {
            wire.write("<WHEREIS>ALL</WHEREIS>");
            wire.flush();
            Optional<Frame> next = wire.read();
            for (int count = 0; next.isPresent() && count < MOST_MODULES; count++, next = wire.read()) {
                Frame where = next.get();
                if (!where.tag().equals("WHERE") || !where.field("MID").matches("\\d{1,9}")) {
                    throw new IOException(where.reason());
                }
                Listed module = new Listed(where.number("MID"), where.field("NAME"), where.field("MTYPE"));
                if (wanted.test(module)) {
                    modules.add(module);
                }
            }
        }
        return modules;
    }

    private static String fold(String name) {
        return name.toUpperCase(Locale.ROOT).toLowerCase(Locale.ROOT);
    }

    /** Looks the module up, and connects to it as a client. */
    public ResumingConnection join(String name, String module) throws IOException {
        return join(name, module(module).mid(), false);
    }

    /** Connects as a client. With {@code mayNumber}, a name that is in use gets a number. */
    public ResumingConnection join(String name, int mid, boolean mayNumber) throws IOException {
        return join(name, "<MID>" + mid + "</MID>", mayNumber);
    }

    /**
     * As {@link #join(String, int, boolean)}, with the ticket's room, player and options. Unlike a {@link RoomClient}, it
     * makes up no secret and does not join again.
     *
     * @since 1.2
     */
    public ResumingConnection join(RoomTicket ticket, int mid, boolean mayNumber) throws IOException {
        return join(ticket.name, "<MID>" + mid + "</MID>" + ticket.tags(), mayNumber);
    }

    private ResumingConnection join(String name, String children, boolean mayNumber) throws IOException {
        String tried = name;
        for (int attempt = 2; ; attempt++) {
            try {
                return connect(tried, children, "");
            } catch (ConnectRefused refused) {
                if (!mayNumber || !refused.nameInUse() || attempt > MOST_NAMES_TRIED) {
                    throw refused;
                }
            }
            String suffix =
                    "-" + (attempt <= 3 ? attempt : ThreadLocalRandom.current().nextInt(1_000_000));
            int kept = Math.min(name.codePointCount(0, name.length()), LONGEST_NAME - suffix.length());
            tried = name.substring(0, name.offsetByCodePoints(0, kept)) + suffix;
        }
    }

    /**
     * Sends CONNECT with the name and these children, as a client or as a module.
     *
     * @param aboutResuming further children, such as ABSENCES. A server of release 1.0.0 refuses these and RESUME, and
     *     is asked without
     */
    public ResumingConnection connect(String name, String children, String aboutResuming) throws IOException {
        return connect(name, children, aboutResuming, open());
    }

    /** As {@link #connect}, but it waits as long as the server may take to wake a module and to find a room. */
    ResumingConnection connectToRoom(String name, String children) throws IOException {
        FrameConnection wire = open();
        wire.setPatience(ROOM_PATIENCE_MILLIS);
        return connect(name, children, "", wire);
    }

    private ResumingConnection connect(String name, String children, String aboutResuming, FrameConnection first)
            throws IOException {
        String needed = "<NAME>" + name + "</NAME>" + children;
        FrameConnection wire = first;
        Frame answer = wire.connect(needed + (resumes ? "<RESUME>1</RESUME>" : "") + aboutResuming);
        if (answer.field("REASON").contains("&lt;RESUME&gt;")) {
            wire = open();
            answer = wire.connect(needed);
        }
        if (!answer.tag().equals("CONACK")) {
            throw new ConnectRefused(answer);
        }
        return ResumingConnection.of(this, name, wire, answer);
    }
}
