package org.simsa.transport.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Tells what the bytes between frames are. */
final class StrayText {
    static final String UTF_16 = "the input is UTF-16; send UTF-8";

    /** Quotation marks pasted along with an example (straight, Windows-1252 and UTF-8), and the byte-order mark. */
    private static final List<byte[]> SKIPPED = Stream.of(
                    "\"", "\u0093", "\u0094", "\u00e2\u0080\u009c", "\u00e2\u0080\u009d", "\u00ef\u00bb\u00bf")
            .map(Ascii::bytes)
            .toList();

    private static final Pattern HTTP_REQUEST =
            Pattern.compile("(GET|HEAD|POST|PUT|DELETE|CONNECT|OPTIONS|TRACE|PATCH|PRI) .*|[A-Z]+ /.*", Pattern.DOTALL);

    private StrayText() {}

    static boolean isSkipped(GrowingBytes text) {
        return text.size() <= 3 && SKIPPED.stream().anyMatch(mark -> mark.length == text.size() && text.endsWith(mark));
    }

    /** Whether more bytes could still make it a frame's opening tag, or something that is skipped. */
    static boolean mayGoOn(GrowingBytes text) {
        return Stream.concat(SKIPPED.stream(), FrameKind.ALL.stream().map(kind -> kind.opening))
                .anyMatch(whole -> text.size() < whole.length && text.endsWith(Arrays.copyOf(whole, text.size())));
    }

    /** In UTF-16 a NUL follows each ASCII letter, and the big-endian byte-order mark is FE FF. */
    static boolean isUtf16(GrowingBytes text) {
        byte[] bytes = text.array();
        return text.size() == 2
                && ((bytes[0] == '<' && bytes[1] == 0) || (bytes[0] == (byte) 0xfe && bytes[1] == (byte) 0xff));
    }

    static void report(GrowingBytes stray, FrameListener listener) {
        String text = new String(stray.array(), 0, stray.size(), UTF_8);
        if (HTTP_REQUEST.matcher(text).matches()) {
            listener.onMalformed("this port speaks SIMSA, not HTTP", FrameListener.Damage.HTTP);
        } else if (text.startsWith("PROXY ")) {
            listener.onMalformed(
                    "a PROXY header needs proxy.listeners, and this address in http.proxies",
                    FrameListener.Damage.ONE_FRAME);
        } else if (text.startsWith("\u0016\u0003")) {
            listener.onMalformed("this port does not speak TLS (tls.listeners)", FrameListener.Damage.WHOLE_STREAM);
        } else {
            listener.onMalformed(
                    "expected a CONNECT, WHOIS, WHEREIS, DISCONNECT or COMMAND tag, or a message in _MSG or _PKT tags, but found "
                            + MalformedFrame.quote(text),
                    FrameListener.Damage.ONE_FRAME);
        }
    }
}
