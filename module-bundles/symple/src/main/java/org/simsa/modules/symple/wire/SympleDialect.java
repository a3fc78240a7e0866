package org.simsa.modules.symple.wire;

import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Message;
import org.simsa.forms.Json;

/** How a client frames Symple's JSON. */
public enum SympleDialect {
    /** One object in each WebSocket message. */
    WS("symple-ws"),
    /** The same objects inside {@code _MSG}. */
    SIMSA("simsa"),
    /** Socket.IO 2, on Engine.IO 3. */
    SIO2("symple-sio2"),
    /** Socket.IO 4, on Engine.IO 4. */
    SIO4("symple-sio4");

    /** The largest frame that a peer may send, in bytes. */
    public static final int MAX_FRAME = 256 * 1024;

    private final String transport;

    SympleDialect(String transport) {
        this.transport = transport;
    }

    public static SympleDialect of(String transport) {
        return Stream.of(values())
                .filter(dialect -> dialect.transport.equals(transport))
                .findFirst()
                .orElse(SIMSA);
    }

    public String transport() {
        return transport;
    }

    public boolean isSocketIo() {
        return this == SIO2 || this == SIO4;
    }

    /** A Symple message as this dialect sends it. */
    public Message frame(String json) {
        return switch (this) {
            case WS -> Message.of(json);
            case SIMSA -> Json.message(json);
            case SIO2, SIO4 -> Message.of("42[\"message\"," + json + "]");
        };
    }

    /** An error that answers no particular request. */
    public Message error(SympleRejection rejection) {
        String json = Json.write(rejection.toJson("error"));
        return isSocketIo() ? Message.of("42[\"error\"," + json + "]") : frame(json);
    }

    /** Reads a peer's JSON. */
    public static @Nullable Object parse(String json) {
        try {
            return Json.read(json);
        } catch (IllegalArgumentException e) {
            throw new SympleRejection(400, String.valueOf(e.getMessage()));
        }
    }
}
