package org.simsa.spi;

import java.util.Locale;

/** Every way a connection can end. */
public enum DisconnectReason {
    QUIT(false, "the peer said QUIT"),
    PEER_CLOSED(false, "the peer closed the connection"),
    ANSWERED(false, "its question was answered"),
    REFUSED(false, "its CONNECT was refused"),
    DISCONNECTED(false, "a DISCONNECT with its key ended it"),
    KICKED(false, "its module ended it"),
    ADMINISTRATOR(false, "the administrator ended it"),
    MODULE_ENDED(false, "its module ended"),
    SHUTDOWN(false, "the server is stopping"),
    NETWORK_ERROR(false, "the connection broke"),
    ABANDONED(false, "its polling session was not polled any more"),
    PROTOCOL_ERROR(true, "it sent something that the protocol does not allow"),
    TLS_ERROR(true, "TLS failed"),
    WRONG_SECRET(true, "the module secret is missing or wrong"),
    TOO_MANY_GUESSES(true, "too many wrong keys or secrets came from this address (limit.wrong-keys); wait a minute"),
    TOO_MANY_CONNECTIONS(true, "the server has all the connections it allows (limit.connections)"),
    TOO_MANY_FROM_ADDRESS(true, "this address has all the connections it may have (limit.connections-per-address)"),
    CONNECT_TIMEOUT(true, "it did not connect in time (limit.connect-time)"),
    IDLE_TIMEOUT(true, "it sent nothing for too long (limit.idle-time)"),
    SLOW_READER(true, "it fell too far behind with reading (flow.backlog)"),
    STALLED(true, "it stopped reading (flow.stall-time)"),
    OUT_OF_MEMORY(true, "the server ran short of buffer memory, and this connection held the most (flow.memory)"),
    CLUSTER_SPLIT(true, "this node was cut off from its cluster; connect again"),
    SERVER_ERROR(true, "the server failed while serving it; see the server's log"),

    // Since 1.1.
    MEMORY_FULL(true, "the server has no memory left for this connection (-Xmx in JAVA_OPTS)"),
    TOO_MANY_CONNECTIONS_FOR_ULIMIT(true, "the server has all the open files that its system allows (ulimit -n)"),
    SILENT(true, "it answered no ping (limit.silence-time)"),
    RESUMED_ELSEWHERE(false, "its session went on over another connection"),
    NOT_RESUMED(false, "its link broke, and it did not return in time (limit.resume-time)"),
    NOT_RESUMABLE(true, "the frames that it missed are no longer held (flow.backlog, flow.memory)"),
    BAD_PROXY_HEADER(true, "its PROXY protocol header is not valid"),
    // Since 1.2.
    REPLACED(false, "its player has taken the seat over another connection");

    private final boolean fault;
    private final String sentence;

    DisconnectReason(boolean fault, String sentence) {
        this.fault = fault;
        this.sentence = sentence;
    }

    /** Whether something went wrong, so that the peer gets an ERROR before QUIT and the log a warning. */
    public boolean isFault() {
        return fault;
    }

    public String sentence() {
        return sentence;
    }

    /** The name used in the log and the metrics. */
    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
