package org.simsa.e2e.contract;

import java.util.UUID;

/** What a visitor's CONNECT holds. An empty secret or empty options are left out. */
record Joining(String name, String room, boolean resumable, String secret, String options, boolean watches) {
    /** A new player. */
    static Joining player(String name, String room) {
        return new Joining(name, room, false, UUID.randomUUID().toString().replace("-", ""), "", false);
    }

    Joining named(String other) {
        return new Joining(other, room, resumable, secret, options, watches);
    }

    Joining in(String other) {
        return new Joining(name, other, resumable, secret, options, watches);
    }

    Joining resuming() {
        return new Joining(name, room, true, secret, options, watches);
    }

    /** JSON is written with single quotes here. */
    Joining with(String json) {
        return new Joining(name, room, resumable, secret, json.replace('\'', '"'), watches);
    }

    Joining watching() {
        return new Joining(name, room, resumable, secret, options, true);
    }

    String frame(int mid) {
        return "<CONNECT><NAME>%s</NAME><MID>%d</MID><ROOM>%s</ROOM>".formatted(name, mid, room)
                + (resumable ? "<RESUME>1</RESUME>" : "")
                + (secret.isEmpty() ? "" : "<PLAYER>" + secret + "</PLAYER>")
                + (options.isEmpty() ? "" : "<OPTIONS>" + options + "</OPTIONS>")
                + (watches ? "<WATCH>1</WATCH>" : "")
                + "</CONNECT>";
    }
}
