package org.simsa.bench.peers;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.simsa.bench.load.BenchProtocol;
import org.simsa.bench.load.FrameShape;
import org.simsa.bench.load.LoadConnection;
import org.simsa.bench.load.TcpLoadConnection;
import org.simsa.harness.WirePeer;

/** The service is an alien module, or for a hosted module one more client. */
public final class SimsaProtocol implements BenchProtocol {
    private static final AtomicInteger RUNS = new AtomicInteger();

    private final String run = "run" + RUNS.incrementAndGet() + "-";
    private final Map<Integer, String> ids = new HashMap<>();
    private final int clientPort;
    private final int modulePort;
    private final boolean hosted;
    private int mid;

    /** The two ports may be on different nodes of a cluster. */
    public SimsaProtocol(int clientPort, int modulePort, boolean hosted) {
        this.clientPort = clientPort;
        this.modulePort = modulePort;
        this.hosted = hosted;
    }

    @Override
    public LoadConnection service(boolean forRequests) throws IOException {
        if (hosted) {
            mid = WirePeer.midOf(clientPort, forRequests ? "Echo" : "Room");
            return client(-1, false);
        }
        LoadConnection link = new TcpLoadConnection(modulePort, new Shape(true), "</_MSG></_PKT>\r\n");
        mid = Integer.parseInt(WirePeer.field(connect(link, run, "<MTYPE>BENCH</MTYPE>"), "MID"));
        return link;
    }

    @Override
    public LoadConnection client(int number, boolean hearsPublished) throws IOException {
        LoadConnection link = new TcpLoadConnection(clientPort, new Shape(false), "</_MSG>\r\n");
        ids.put(number, WirePeer.field(connect(link, run + number, "<MID>" + mid + "</MID>"), "ID"));
        return link;
    }

    private static String connect(LoadConnection link, String name, String child) throws IOException {
        return link.handshake("<CONNECT><NAME>" + name + "</NAME>" + child + "</CONNECT>", "\r\n");
    }

    @Override
    public Envelope publication(int payloadSize) {
        return hosted ? request(payloadSize) : packet("0");
    }

    @Override
    public Envelope request(int payloadSize) {
        return Envelope.of("<_MSG>", "</_MSG>");
    }

    @Override
    public Envelope reply(int client, int payloadSize) {
        return packet(requireNonNull(ids.get(client)));
    }

    private static Envelope packet(String to) {
        return Envelope.of("<_PKT><TO>" + to + "</TO><_MSG>", "</_MSG></_PKT>");
    }

    private record Shape(boolean packet) implements FrameShape {
        @Override
        public int payloadStart(byte[] bytes, int at, int end) {
            if (at + 1 < end && bytes[at + 1] != '_') {
                return OTHER_LINE;
            }
            if (!packet) {
                return at + "<_MSG>".length();
            }
            int afterId = FrameShape.after('<', bytes, at + "<_PKT><FROM>".length(), end);
            return afterId == INCOMPLETE ? INCOMPLETE : afterId + "/FROM><_MSG>".length();
        }
    }
}
