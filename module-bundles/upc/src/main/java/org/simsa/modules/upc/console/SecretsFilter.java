package org.simsa.modules.upc.console;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.osgi.service.component.annotations.Component;
import org.simsa.console.TraceFilter;
import org.simsa.modules.upc.state.RoomSettings;
import org.simsa.modules.upc.wire.ArgumentEscaping;
import org.simsa.modules.upc.wire.Refused;
import org.simsa.modules.upc.wire.Upc;
import org.simsa.modules.upc.wire.UpcScanner;
import org.simsa.modules.upc.wire.UpcWriter;

/** Keeps passwords and session ids out of {@code trace}. */
@Component
public final class SecretsFilter implements TraceFilter {
    private static final Pattern START = Pattern.compile("(?i)\\s*<U>\\s*<M>u\\d+</M>");

    @Override
    public String hideSecrets(String module, String payload) {
        if (!module.equalsIgnoreCase("UPC")) {
            return payload;
        }
        StringBuilder shown = new StringBuilder();
        UpcScanner scanner = new UpcScanner(payload);
        int done = 0;
        try {
            while (scanner.hasNext()) {
                Upc message = scanner.next(ArgumentEscaping.LITERAL);
                int end = payload.length() - scanner.rest().length();
                int first = firstSecret(message);
                shown.append(
                        first < message.arguments().size()
                                ? UpcWriter.write(
                                        message.kind().with(message.arguments().subList(0, first), HIDDEN),
                                        ArgumentEscaping.LITERAL)
                                : payload.substring(done, end));
                done = end;
            }
        } catch (Refused unreadable) {
            // It was cut short, is malformed or is a polling client's session id: any part of it may be secret.
            Matcher start = START.matcher(payload).region(done, payload.length());
            shown.append(start.lookingAt() ? start.group() : "").append(HIDDEN);
        }
        return shown.toString();
    }

    /** The argument from which on the message is hidden, in either dialect. */
    private static int firstSecret(Upc message) {
        return switch (message.kind()) {
            case TERMINATE_SESSION, UNKNOWN -> 0;
            case SERVER_HELLO,
                    JOIN_ROOM,
                    OBSERVE_ROOM,
                    GET_ROOM_SNAPSHOT,
                    CREATE_ROOM,
                    REMOVE_ROOM,
                    CREATE_ACCOUNT,
                    REMOVE_ACCOUNT,
                    CHANGE_ACCOUNT_PASSWORD,
                    LOGIN,
                    LOGOFF -> 1;
            case SET_ROOM_ATTR -> message.at(1).equals(RoomSettings.PASSWORD) ? 2 : Integer.MAX_VALUE;
            default -> Integer.MAX_VALUE;
        };
    }
}
