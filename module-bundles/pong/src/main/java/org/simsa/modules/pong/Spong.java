package org.simsa.modules.pong;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.Locale;
import java.util.OptionalInt;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Component;
import org.simsa.api.Client;
import org.simsa.api.Keep;
import org.simsa.api.Message;
import org.simsa.api.ModuleContext;
import org.simsa.api.ModuleInfo;
import org.simsa.api.Scheduled;
import org.simsa.api.SimsaModule;

/** Two-player pong. Players say where they want their paddles; the server moves everything and says where it is. */
@Component
@ModuleInfo(name = "Spong", type = "GAME")
public final class Spong implements SimsaModule {
    private static final Duration TICK = Duration.ofMillis(25);
    private static final Pattern REQUEST = Pattern.compile("<(play|watch|move)>\\s*+(\\d{0,9}|stop)\\s*+</\\1>");

    /** After a restart its players are gone, and their {@code onLeave} clears the tables. */
    @Keep(vital = false)
    private @Nullable GameTables tables;

    private @Nullable ModuleContext context;
    private @Nullable Scheduled clock;
    private transient byte[] oldSnapshot = {};

    @Override
    public void onStart(ModuleContext started) {
        context = started;
        if (tables == null) {
            tables = new GameTables(started);
        }
        if (oldSnapshot.length > 0) {
            OldSnapshot.read(oldSnapshot, tables, started);
        }
        // A timer cannot be kept, so each version starts its own.
        setClock();
    }

    @Override
    public void onJoin(Client client) {
        tables().greet(client);
    }

    @Override
    public void onMessage(Client from, Message message) {
        Matcher request = REQUEST.matcher(message.text().strip().toLowerCase(Locale.ROOT));
        String verb = request.matches() ? request.group(1) : "";
        String value = verb.isEmpty() ? "" : request.group(2);
        OptionalInt number = value.matches("\\d+") ? OptionalInt.of(Integer.parseInt(value)) : OptionalInt.empty();
        switch (verb) {
            case "play" -> tables().play(from);
            case "watch" -> tables().watch(from, number.orElse(0));
            case "move" -> tables().paddleOf(from).ifPresent(paddle -> paddle.aim = number.orElse((int) paddle.y));
            default -> from.send("<error>Send one tag: play, watch, or move with a height from 0 to 500.</error>");
        }
        setClock();
    }

    @Override
    public void onLeave(Client client) {
        tables().leave(client);
        setClock();
    }

    /** The clock runs only while someone plays. */
    private void setClock() {
        if (clock == null && !tables().isEmpty()) {
            clock = requireNonNull(context).every(TICK, tables()::tick);
        } else if (clock != null && tables().isEmpty()) {
            clock.cancel();
            clock = null;
        }
    }

    private GameTables tables() {
        return requireNonNull(tables);
    }

    /** Only for {@link OldSnapshot}. */
    @Override
    public void restore(byte[] snapshot) {
        oldSnapshot = snapshot;
    }
}
