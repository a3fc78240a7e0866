package org.simsa.transport.simsa;

import java.util.Locale;
import org.simsa.spi.Printable;
import org.simsa.transport.connection.Framing;

/** Writes frames in the letter case that a peer uses, for a plain socket or a WebSocket. */
enum FrameStyle {
    UPPER(false, false),
    LOWER(true, false),
    UPPER_WEBSOCKET(false, true),
    LOWER_WEBSOCKET(true, true);

    private final boolean lowerCase;
    final Framing message;
    final Framing line;

    FrameStyle(boolean lowerCase, boolean webSocket) {
        this.lowerCase = lowerCase;
        this.message = new Framing(tags("<_MSG>"), tags("</_MSG>\r\n"), webSocket);
        this.line = new Framing("", "\r\n", webSocket);
    }

    static FrameStyle of(boolean lowerCase, boolean webSocket) {
        if (webSocket) {
            return lowerCase ? LOWER_WEBSOCKET : UPPER_WEBSOCKET;
        }
        return lowerCase ? LOWER : UPPER;
    }

    String tags(String upperCase) {
        return lowerCase ? upperCase.toLowerCase(Locale.ROOT) : upperCase;
    }

    /** An element around other elements. */
    String parent(String tag, String children) {
        return tags("<" + tag + ">") + children + tags("</" + tag + ">");
    }

    /** An element around a value, which may be a peer's refused text and so is kept from forming tags or lines. */
    String value(String tag, Object value) {
        String text = value.toString();
        boolean plain = text.chars().noneMatch(c -> c == '<' || c == '>' || Character.isISOControl(c));
        return parent(
                tag, plain ? text : Printable.of(text).replace("<", "&lt;").replace(">", "&gt;"));
    }
}
