package org.simsa.modules.pong;

import static java.util.Objects.requireNonNull;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.Locale;
import java.util.OptionalInt;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Component;
import org.simsa.api.Client;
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

    private byte[] saved = new byte[0];
    private @Nullable ModuleContext context;
    private @Nullable GameTables tables;
    private @Nullable Scheduled clock;

    @Override
    public void onStart(ModuleContext started) {
        context = started;
        tables = new GameTables(started);
        if (saved.length > 0) {
            try {
                tables.read(new DataInputStream(new ByteArrayInputStream(saved)));
            } catch (IOException e) {
                throw new UncheckedIOException("the running version's games cannot be read", e);
            }
        }
        // One who went while the games were on their way here leaves without an onLeave.
        started.after(Duration.ZERO, () -> {
            tables().dismissAbsent();
            setClock();
        });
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
            case "play" -> tables().play(from.id());
            case "watch" -> tables().watch(from.id(), number.orElse(0));
            case "move" -> tables().paddleOf(from.id()).ifPresent(paddle -> paddle.aim = number.orElse((int) paddle.y));
            default -> from.send("<error>Send one tag: play, watch, or move with a height from 0 to 500.</error>");
        }
        setClock();
    }

    @Override
    public void onLeave(Client client) {
        tables().leave(client.id());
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

    @Override
    public byte[] snapshot() {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try {
            tables().write(new DataOutputStream(bytes));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }

    @Override
    public void restore(byte[] snapshot) {
        saved = snapshot;
    }
}
