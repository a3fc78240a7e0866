package org.simsa.launcher.remote;

import java.io.IOException;
import java.net.ProtocolException;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.simsa.api.Message;
import org.simsa.common.client.Frame;
import org.simsa.common.client.FrameConnection;
import org.simsa.launcher.cli.Arguments;
import org.simsa.launcher.cli.CommandFailure;
import org.simsa.launcher.cli.Subcommand;
import org.simsa.spi.Names;
import org.simsa.spi.Printable;
import org.simsa.spi.routing.Directory;

/** {@code simsa chat}: looks a module up, connects to it, and passes lines both ways. */
public final class ChatCommand implements Subcommand.Body {
    private static final String HELP = """
            Usage: simsa chat [OPTION]...
            Sends each line to a module, and prints what comes back. /quit or Ctrl-D leaves.
              --name NAME        your name (default: your user name, with a number if that is in use)
              --module NAME      a module's name or MID (default: the first of type CHAT)
              --raw              show each frame as it is, for a module of any type
            """ + RemoteServer.HELP;
    private static final Pattern SAID =
            Pattern.compile("<said>(.*?)</said>", Pattern.DOTALL | Pattern.CASE_INSENSITIVE);

    private final RemoteServer server = new RemoteServer(RemoteServer.CLIENT_PORT);
    private String name = "";
    private String module = "";
    private boolean raw;
    private volatile boolean leaving;

    @Override
    public int run(Arguments arguments) throws IOException {
        while (!arguments.isEmpty()) {
            if (arguments.flag("--help") || arguments.flag("-h")) {
                System.out.print(HELP);
                return 0;
            } else if (arguments.flag("--raw")) {
                raw = true;
            } else if (!RemoteServer.take(arguments, "--name", value -> name = value.strip())
                    && !RemoteServer.take(arguments, "--module", value -> module = value.strip())
                    && !server.takeOption(arguments)) {
                throw arguments.unexpected("simsa chat");
            }
        }
        String wanted = name.isEmpty() ? System.getProperty("user.name") : name;
        Names.problemWithName(wanted).ifPresent(problem -> {
            throw CommandFailure.usage("The name " + problem + ". Choose another with --name.");
        });
        Directory.ModuleEntry chosen;
        RemoteServer.Joined joined;
        try {
            chosen = choose(server.modules());
            joined = server.join(wanted, chosen.mid(), name.isEmpty());
        } catch (IOException e) {
            throw server.failure(e);
        }
        try (FrameConnection wire = joined.wire();
                ChatScreen screen = ChatScreen.open(joined.name())) {
            screen.greet(Printable.of("Connected to " + chosen.name() + " at " + server + " as " + joined.name()
                    + ". /quit or Ctrl-D leaves."));
            converse(wire, screen);
        }
        return 0;
    }

    private Directory.ModuleEntry choose(List<Directory.ModuleEntry> modules) throws IOException {
        if (modules.isEmpty()) {
            throw new ProtocolException("it names no module");
        }
        String names = modules.stream().map(Directory.ModuleEntry::name).collect(Collectors.joining(", "));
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

    private void converse(FrameConnection wire, ChatScreen screen) {
        DaemonThreads.start("typing", () -> sendLines(wire, screen));
        String ending = "The server closed the connection.";
        try {
            for (Optional<Frame> frame = wire.read(); frame.isPresent(); frame = wire.read()) {
                screen.print(Printable.of(raw ? frame.get().text() : readable(frame.get())));
            }
        } catch (IOException e) {
            ending = "The connection broke: " + e.getMessage();
        }
        if (!leaving) {
            throw new CommandFailure(ending);
        }
    }

    private void sendLines(FrameConnection wire, ChatScreen screen) {
        try {
            Optional<String> line = screen.readLine();
            for (; line.isPresent() && !line.get().strip().equals("/quit"); line = screen.readLine()) {
                if (raw || !line.get().isBlank()) {
                    wire.writeMessage(Message.of(line.get()).escaped().bytes());
                    wire.flush();
                }
            }
            leaving = true;
            if (screen.isInteractive()) {
                wire.write("<COMMAND>QUIT</COMMAND>");
            }
            wire.finish();
        } catch (IOException e) {
            // The reading side reports the end.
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
