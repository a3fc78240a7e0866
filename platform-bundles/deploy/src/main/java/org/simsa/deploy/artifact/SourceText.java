package org.simsa.deploy.artifact;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import org.simsa.spi.Printable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads a source file in whichever encoding its editor chose. */
final class SourceText {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.deploy");
    private static final String WINDOWS_DEFAULT = "windows-1252";

    private SourceText() {}

    static String decode(byte[] bytes, String fileName) {
        String text;
        try {
            text = markedCharset(bytes)
                    .newDecoder()
                    .decode(ByteBuffer.wrap(bytes))
                    .toString();
        } catch (CharacterCodingException e) {
            LOG.warn(
                    "{} is not UTF-8, so it is read as {}. If its letters come out wrong, save it as UTF-8.",
                    Printable.of(fileName),
                    WINDOWS_DEFAULT);
            text = new String(bytes, Charset.forName(WINDOWS_DEFAULT));
        }
        return text.replaceFirst("^\uFEFF+", "").replace("\r\n", "\n").replace('\r', '\n');
    }

    /** Source starts with an ASCII character, so even without a byte-order mark the zero bytes tell. */
    private static Charset markedCharset(byte[] bytes) {
        String start = HexFormat.of().formatHex(bytes, 0, Math.min(bytes.length, 4));
        if (start.matches("fffe0000|..000000")) {
            return Charset.forName("UTF-32LE");
        }
        if (start.startsWith("0000")) {
            return Charset.forName("UTF-32BE");
        }
        if (start.matches("(fffe|..00).*")) {
            return StandardCharsets.UTF_16LE;
        }
        return start.matches("(feff|00).*") ? StandardCharsets.UTF_16BE : UTF_8;
    }
}
