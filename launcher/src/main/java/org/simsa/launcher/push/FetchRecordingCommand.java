package org.simsa.launcher.push;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.PrintStream;
import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.List;
import org.simsa.launcher.cli.Arguments;
import org.simsa.launcher.cli.CommandFailure;
import org.simsa.launcher.cli.Subcommand;
import org.simsa.launcher.cli.Terminals;
import org.simsa.spi.Printable;

/** {@code simsa recording}: what a room of a student's module has lived through. */
public final class FetchRecordingCommand implements Subcommand.Body {
    private static final String HELP = """
            Usage: simsa recording [OPTION]... PROJECT [ROOM]

            Prints a room's recording, which 'simsa test' replays. Without a room, the one that was active last.

              --all              also check what ran on earlier code, which is otherwise there as comments
              --student NAME     for the teacher, whose project it is
            """ + ClassServer.HELP;

    private final ClassServer server = new ClassServer();
    private String query = "";

    @Override
    public int run(Arguments arguments) {
        List<String> names = new ArrayList<>();
        while (!arguments.isEmpty()) {
            if (arguments.helpFlag()) {
                Terminals.output().print(HELP);
                return 0;
            } else if (arguments.flag("--all")) {
                query += "&all=1";
            } else if (!arguments.atOption() && names.size() < 2) {
                names.add(encoded(arguments.next()));
            } else if (!arguments.option("--student", name -> query += "&student=" + encoded(name))
                    && !server.takeOption(arguments)) {
                throw arguments.unexpected("simsa recording");
            }
        }
        if (names.isEmpty()) {
            throw CommandFailure.usage("Name the project or its module. Try 'simsa recording --help'.");
        }
        server.logIn();
        String route =
                "projects/" + names.get(0) + "/recording?room=" + (names.size() == 2 ? names.get(1) : "") + query;
        PrintStream out = Terminals.output();
        server.request("GET", route, null)
                .orFail()
                .text("check")
                .lines()
                .map(Printable::of)
                .forEach(out::println);
        return 0;
    }

    private static String encoded(String word) {
        return URLEncoder.encode(word, UTF_8).replace("+", "%20");
    }
}
