package org.simsa.modules.upc.dialect;

import java.util.ArrayList;
import java.util.List;
import org.simsa.modules.upc.wire.ArgumentEscaping;
import org.simsa.modules.upc.wire.Upc;
import org.simsa.modules.upc.wire.UpcMessageId;

/** What a connection speaks, as chosen by its u65. */
public enum UpcDialect {
    /** UPC 1.6. */
    CLASSIC(ArgumentEscaping.XML),
    /** UPC 1.8 to 1.10. */
    MODERN(ArgumentEscaping.CDATA),
    /** The same, for the JavaScript clients, which have no XML parser. */
    ORBITER(ArgumentEscaping.LITERAL);

    private static final int SNAPSHOT_ARGUMENTS_BEFORE_SCOPES = 6;

    public final ArgumentEscaping markup;

    UpcDialect(ArgumentEscaping markup) {
        this.markup = markup;
    }

    public int defaultLevels() {
        return Levels.MESSAGES
                | Levels.ROOM_ATTRIBUTES
                | Levels.ALL_ABOUT_OCCUPANTS
                | (this == CLASSIC ? 0 : Levels.COUNT);
    }

    /** A client's message in the module's layout. */
    public Upc read(Upc message) {
        if (this == CLASSIC) {
            return ClassicLayouts.read(message);
        }
        return switch (message.kind()) {
            case GET_CLIENTCOUNT_SNAPSHOT -> message.keeping(0);
            // Orbiter sends the result's id in place of the request's.
            case STOP_WATCHING_FOR_ACCOUNTS_RESULT -> UpcMessageId.STOP_WATCHING_FOR_ACCOUNTS.with();
            default -> message;
        };
    }

    /** What the client is sent for a message of the module's: usually one message, but maybe none or several. */
    public List<Upc> write(Upc message) {
        if (this == CLASSIC) {
            return ClassicLayouts.write(message);
        }
        return List.of(
                switch (message.kind()) {
                    // The module adds a third argument to these, which only 1.6 has a use for.
                    case CLIENTCOUNT_SNAPSHOT, ACCOUNT_LIST_UPDATE -> message.keeping(0, 1);
                    case CLIENT_SNAPSHOT -> this == ORBITER ? withFiller(message) : message;
                    default -> message;
                });
    }

    /** Orbiter skips one argument before the room-scoped attributes. */
    private static Upc withFiller(Upc snapshot) {
        List<String> arguments = new ArrayList<>(snapshot.arguments());
        arguments.add(SNAPSHOT_ARGUMENTS_BEFORE_SCOPES, "");
        return new Upc(snapshot.kind(), arguments);
    }
}
