package org.simsa.launcher.chat;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.net.ProtocolException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.simsa.client.Endpoint;
import org.simsa.client.Frame;
import org.simsa.client.PlainJson;
import org.simsa.client.ResumingConnection;
import org.simsa.client.RoomTicket;
import org.simsa.launcher.cli.Arguments;
import org.simsa.launcher.cli.CommandFailure;
import org.simsa.launcher.cli.DaemonThreads;
import org.simsa.launcher.cli.ServerAddress;
import org.simsa.launcher.cli.Subcommand;
import org.simsa.launcher.cli.Terminals;
import org.simsa.spi.Names;
import org.simsa.spi.Printable;

/** {@code simsa chat}: looks a module up, connects to it, and passes lines both ways. */
public final class ChatCommand implements Subcommand.Body {
    private static final String HELP = """
            Usage: simsa chat [OPTION]...
            Sends each line to a module, and prints what comes back. /quit or Ctrl-D leaves.
              --name NAME        your name (default: your user name, with a number if that is in use)
              --module NAME      a module's name or MID (default: the first of type CHAT)
              --room NAME        the room, in a module that has rooms (default: any)
              --options JSON     options for the module's @Admit
              --watch            join that room as a watcher
              --player SECRET    16 to 128 letters and digits; a seat that is held is given up only by /quit
              --raw              show each frame as it is, for a module of any type
            """ + ServerAddress.HELP;
    private static final String LOST =
            "The connection broke and could not be resumed, so the latest messages may be lost.";
    private static final Pattern SAID =
            Pattern.compile("<said>(.*?)</said>", Pattern.DOTALL | Pattern.CASE_INSENSITIVE);

    private final ServerAddress server = new ServerAddress(Endpoint.CLIENT_PORT);
    private String name = "";
    private String module = "";
    private String room = "";
    private String options = "";
    private String player = "";
    private boolean watch;
    private boolean raw;
    private @Nullable ResumingConnection wire;
    private volatile boolean leaving;

    @Override
    public int run(Arguments arguments) throws IOException {
        while (!arguments.isEmpty()) {
            if (arguments.helpFlag()) {
                System.out.print(HELP);
                return 0;
            } else if (arguments.flag("--raw")) {
                raw = true;
            } else if (arguments.flag("--watch")) {
                watch = true;
            } else if (!arguments.option("--name", value -> name = value.strip())
                    && !arguments.option("--module", value -> module = value.strip())
                    && !arguments.option("--room", value -> room = value.strip())
                    && !arguments.option("--options", value -> options = value)
                    && !arguments.option("--player", value -> player = value)
                    && !server.takeOption(arguments)) {
                throw arguments.unexpected("simsa chat");
            }
        }
        String wanted = name.isEmpty() ? System.getProperty("user.name") : name;
        Names.problemWithName(wanted).ifPresent(problem -> {
            throw CommandFailure.usage("The name " + problem + ". Choose another with --name.");
        });
        if (watch && room.isEmpty()) {
            throw CommandFailure.usage("--watch needs --room.");
        }
        ResumingConnection joined = join(wanted);
        // Without QUIT the server would keep the name for a while. Not on the hook's own thread, since a write can
        // block.
        Runtime.getRuntime()
                .addShutdownHook(new Thread(() -> CompletableFuture.runAsync(this::goAway)
                        .completeOnTimeout(null, 1, TimeUnit.SECONDS)
                        .join()));
        try (ChatScreen screen = new ChatScreen(joined.name())) {
            screen.greet(Printable.of(
                    "Connected to " + module + " at " + server + " as " + joined.name() + ". /quit or Ctrl-D leaves."));
            DaemonThreads.start("typing", () -> sendLines(screen));
            converse(joined.name(), screen);
        }
        return 0;
    }

    private synchronized ResumingConnection join(String wanted) {
        RoomTicket ticket = ticketFor(wanted);
        try {
            Endpoint.Listed chosen = choose(server.endpoint().modules());
            ResumingConnection joined = server.endpoint().join(ticket, chosen.mid(), name.isEmpty());
            module = chosen.name();
            wire = joined;
            return joined;
        } catch (IOException e) {
            throw new CommandFailure(Printable.of(server.explain(e)));
        }
    }

    private RoomTicket ticketFor(String wanted) {
        try {
            RoomTicket ticket = new RoomTicket(wanted);
            ticket = room.isEmpty() ? ticket : ticket.room(room);
            ticket = options.isEmpty() ? ticket : ticket.options(PlainJson.parse(options));
            ticket = player.isEmpty() ? ticket : ticket.player(player);
            return watch ? ticket.watch() : ticket;
        } catch (IllegalArgumentException unfit) {
            throw CommandFailure.usage("Check --room, --options and --player: " + unfit.getMessage() + ".");
        }
    }

    /** Unlike QUIT, FINISH leaves a player's seat held. */
    private void goAway() {
        if (player.isEmpty()) {
            wire().quit();
        } else {
            wire().finish();
        }
    }

    /** Waits while a new session is being made. */
    private synchronized ResumingConnection wire() {
        return requireNonNull(wire);
    }

    private Endpoint.Listed choose(List<Endpoint.Listed> modules) throws IOException {
        if (modules.isEmpty()) {
            throw new ProtocolException("it names no module");
        }
        String names = modules.stream().map(Endpoint.Listed::name).collect(Collectors.joining(", "));
        return modules.stream()
                .filter(each -> module.isEmpty()
                        ? each.type().equalsIgnoreCase("CHAT")
                        : Names.fold(each.name()).equals(Names.fold(module)))
                .findFirst()
                .or(() -> modules.stream()
                        .filter(each -> module.equals("" + each.mid()))
                        .findFirst())
                .orElseThrow(() -> new CommandFailure(Printable.of("There is no module "
                        + (module.isEmpty() ? "of type CHAT" : module) + ". --module takes one of: " + names + ".")));
    }

    private void converse(String joinedAs, ChatScreen screen) {
        while (true) {
            ResumingConnection session = wire();
            session.onAway(away -> screen.greet(away ? "Reconnecting..." : "Connected again; nothing was lost."));
            for (Optional<Frame> frame = session.read(); frame.isPresent(); frame = session.read()) {
                screen.print(Printable.of(raw ? frame.get().text() : readable(frame.get())));
            }
            if (!session.endReason().equals(ResumingConnection.EXPIRED)) {
                break;
            }
            // A script cannot be asked what it wants to say again.
            if (!screen.isInteractive() || leaving) {
                throw new CommandFailure(LOST);
            }
            screen.greet(LOST);
            screen.greet(Printable.of("Connected anew as " + join(joinedAs).name() + "."));
        }
        if (!leaving) {
            throw new CommandFailure("The server closed the connection.");
        }
    }

    private void sendLines(ChatScreen screen) {
        boolean saidQuit = false;
        try {
            Optional<String> line = screen.readLine();
            for (; line.isPresent() && !line.get().strip().equals("/quit"); line = screen.readLine()) {
                if (raw || !line.get().isBlank()) {
                    wire().send(line.get());
                }
            }
            saidQuit = line.isPresent();
            leaving = true;
        } catch (IOException e) {
            Terminals.errors().println("Cannot read standard input: " + e.getMessage());
        }
        ResumingConnection session = wire();
        if (player.isEmpty() ? screen.isInteractive() : saidQuit) {
            session.quit();
        } else {
            session.finish();
        }
        if (screen.isInteractive()) {
            // A person who leaves during a gap is not kept waiting for its end.
            CompletableFuture.delayedExecutor(2, TimeUnit.SECONDS).execute(session::close);
        }
    }

    private static String readable(Frame frame) {
        if (!frame.tag().equals("_MSG")) {
            return "Error: " + frame.reason();
        }
        String payload = frame.field("_MSG");
        Matcher said = SAID.matcher(payload);
        return said.find()
                ? said.group(1).replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&")
                : payload;
    }
}
