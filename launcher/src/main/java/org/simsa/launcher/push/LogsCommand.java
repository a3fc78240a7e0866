package org.simsa.launcher.push;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.PrintStream;
import java.net.URLEncoder;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Map;
import org.simsa.forms.Json;
import org.simsa.launcher.cli.Arguments;
import org.simsa.launcher.cli.CommandFailure;
import org.simsa.launcher.cli.Subcommand;
import org.simsa.launcher.cli.Terminals;
import org.simsa.spi.Names;
import org.simsa.spi.Printable;

/** {@code simsa logs}: what one student's modules have printed, and what happened to them. */
public final class LogsCommand implements Subcommand.Body {

    private static final String HELP = """
            Usage: simsa logs [MODULE] [OPTION]...

              --follow           go on until Ctrl-C
            """ + ClassServer.HELP;

    private static final long POLL_MILLIS = 500;
    private static final DateTimeFormatter TIME =
            DateTimeFormatter.ofPattern("HH:mm:ss").withZone(ZoneId.systemDefault());

    private final ClassServer server = new ClassServer();
    private final PrintStream out = Terminals.output();
    private String module = "";
    private String next = "0";

    @Override
    public int run(Arguments arguments) throws InterruptedException {
        boolean follow = false;
        while (!arguments.isEmpty()) {
            if (arguments.helpFlag()) {
                out.print(HELP);
                return 0;
            } else if (arguments.flag("--follow") || arguments.flag("-f")) {
                follow = true;
            } else if (!arguments.atOption() && module.isEmpty()) {
                module = arguments.next();
            } else if (!server.takeOption(arguments)) {
                throw arguments.unexpected("simsa logs");
            }
        }
        server.logIn();
        String prefix = server.me().text("name") + ":";
        module = module.isEmpty() || Names.fold(module).startsWith(Names.fold(prefix)) ? module : prefix + module;
        if (print(fetch().orFail()) == 0 && !module.isEmpty()) {
            Terminals.errors().println(Printable.of("The log has no line of " + module + "."));
        }
        if (follow) {
            follow();
        }
        return 0;
    }

    /** It outlasts a restart of the server. */
    private void follow() throws InterruptedException {
        boolean away = false;
        while (!out.checkError()) {
            Thread.sleep(POLL_MILLIS);
            ClassServer.Answer answer;
            try {
                answer = fetch();
            } catch (CommandFailure noAnswer) {
                if (!away) {
                    Terminals.errors().println(noAnswer.getMessage() + " Still trying.");
                }
                away = true;
                continue;
            }
            away = false;
            if (answer.status() != 429 && answer.status() != 503) {
                print(answer.orFail());
            }
        }
    }

    private ClassServer.Answer fetch() {
        return server.requestOnce("GET", "log?after=" + URLEncoder.encode(next, UTF_8), null);
    }

    /** Lines about the whole JVM have no module, and concern each. Returns how many were the module's own. */
    private int print(ClassServer.Answer answer) {
        next = answer.text("next");
        int own = 0;
        for (Object item : answer.object().get("lines") instanceof List<?> lines ? lines : List.of()) {
            Map<String, Object> line = Json.object(item);
            String source = Json.text(line.get("module"));
            own += source.equalsIgnoreCase(module) ? 1 : 0;
            if (module.isEmpty() || source.isEmpty() || source.equalsIgnoreCase(module)) {
                String time = TIME.format(Instant.parse(Json.text(line.get("time"))));
                out.println(Printable.of(
                        time + " " + (source.isEmpty() ? "" : source + ": ") + Json.text(line.get("text"))));
            }
        }
        return own;
    }
}
