package org.simsa.transport.wire;

import java.util.List;
import java.util.Locale;

/** The tags that a frame can start with, and the children that each may have. */
public enum FrameKind {
    WHOIS,
    WHEREIS,
    CONNECT(
            "NAME",
            "MID",
            "MTYPE",
            "KEY",
            "EVENTS",
            "SECRET",
            "PING",
            "RESUME",
            "ABSENCES",
            "ROOM",
            "PLACES",
            "HOST",
            "PLAYER",
            "OPTIONS",
            "WATCH",
            "SEAT",
            "PLAYERS"),
    DISCONNECT("ID", "MID", "KEY"),
    COMMAND,
    _MSG,
    // FROM is allowed, and ignored, so that a module may send back the packet it got with a TO added.
    _PKT("TO", "FROM"),
    _KICK("ID"),
    ROOMS,
    _PLACE("ID", "ROOM", "REASON"),
    _ROOM("NAME", "CLIENTS", "SIZE"),
    _LISTED,
    PING,
    PONG,
    ACK,
    RECONNECT("TOKEN", "RECEIVED");

    static final List<FrameKind> ALL = List.of(values());

    final byte[] opening = Ascii.bytes("<" + name().toLowerCase(Locale.ROOT) + ">");

    final byte[] closing = Ascii.bytes("</" + name().toLowerCase(Locale.ROOT) + ">");
    final List<String> children;

    FrameKind(String... children) {
        this.children = List.of(children);
    }

    /** Whether it concerns the link alone, and so is neither counted nor sent again when a session is resumed. */
    public boolean isAboutLink() {
        return compareTo(PING) >= 0;
    }
}
