package org.simsa.runner.live;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.simsa.api.Message;
import org.simsa.spi.Names;

/**
 * Keeps a check's names apart from everybody else's on a server. Each gets an ending there, which is taken out of whatever comes
 * back, so that the check's own lines can stay as they are.
 */
final class LiveNames {
    private final SecureRandom random = new SecureRandom();

    /** Of digits, so that a module which changes letter case leaves it as it is. */
    private final String ending = "_" + (100_000_000 + random.nextInt(900_000_000));

    private final String secretStart =
            HexFormat.of().toHexDigits(random.nextLong()) + HexFormat.of().toHexDigits(random.nextLong());
    private final Map<String, Integer> players = new LinkedHashMap<>();

    /** A player's or a room's. */
    String onServer(String name) {
        return Names.withSuffix(name, ending);
    }

    String secretOf(String player) {
        return secretStart + players.computeIfAbsent(player, first -> players.size());
    }

    /** A message may name a player, as a private one does.  */
    byte[] toServer(Message message) {
        if (!Message.of(message.text()).equals(message) || players.isEmpty()) {
            return message.bytes();
        }
        String names = players.keySet().stream().map(Pattern::quote).collect(Collectors.joining("|"));
        return Pattern.compile("(?<![\\p{L}\\p{N}_])(" + names + ")(?![\\p{L}\\p{N}_])")
                .matcher(message.text())
                .replaceAll(name -> Matcher.quoteReplacement(onServer(name.group())))
                .getBytes(UTF_8);
    }

    String fromServer(String text) {
        return text.replace(ending, "");
    }

    Message fromServer(byte[] payload) {
        return Message.of(fromServer(new String(payload, ISO_8859_1)).getBytes(ISO_8859_1));
    }
}
