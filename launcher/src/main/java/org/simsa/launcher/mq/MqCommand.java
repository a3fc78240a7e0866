package org.simsa.launcher.mq;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.PrintStream;
import java.net.SocketTimeoutException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.simsa.launcher.cli.Arguments;
import org.simsa.launcher.cli.CommandFailure;
import org.simsa.launcher.cli.Subcommand;
import org.simsa.launcher.cli.Terminals;
import org.simsa.modules.mq.wire.MqRejection;
import org.simsa.modules.mq.wire.PacketType;

/** One run of {@code simsa mq}: its options, and the action that they ask for. */
public final class MqCommand implements Subcommand.Body {
    private static final String HELP = """
            Usage: simsa mq create QUEUE [KEY=VALUE]...   make a broadcast queue, or with TYPE=WORK one that keeps messages
                   simsa mq alter QUEUE KEY=VALUE...      change it, or with DELETE remove it
                   simsa mq info QUEUE...                 print its options and counts
                   simsa mq send QUEUE|@USER [TEXT]...    send the text, or else each line of standard input
                   simsa mq receive [QUEUE]               print messages, from your inbox if no queue is named
                   simsa mq call MODULE TEXT...           send to a SIMSA module and print its answer

            Options:
              --user NAME        the account (default: $SIMSA_MQ_USER)
              --host HOST        the server (default: 127.0.0.1)
              --port N           its port (default: 12347), or --port-offset N
              --tls              connect with TLS
              --app N            the application of a message to or from an inbox (default: 1)
              --processed        send: wait until the receiver has acknowledged, not only until it is stored
              --raw              send: all of standard input is one message; receive: print no newlines
              --count N          receive, call: end after N messages
              --no-wait          receive: end when nothing more is waiting
              --                 what follows is text, even if it starts with a dash

            The password is $SIMSA_MQ_PASSWORD, or is asked for. 'simsa admin account add mq NAME' adds an account.
            """;

    private static final int USUAL_PORT = 12347;
    private static final List<String> FLAGS = List.of("--tls", "--processed", "--raw", "--no-wait", "--help", "-h");
    private static final List<String> OPTIONS =
            List.of("--user", "--host", "--port", "--port-offset", "--app", "--count");

    private final Map<String, String> given = new HashMap<>();
    private final List<String> words = new ArrayList<>();

    private interface Action {
        void perform(MqConnection link) throws IOException;
    }

    @Override
    public int run(Arguments arguments) throws IOException {
        while (!arguments.isEmpty()) {
            takeOne(arguments);
        }
        if (given.containsKey("--help") || given.containsKey("-h")) {
            System.out.print(HELP);
            return 0;
        }
        Action action = action();
        int port = number(
                "--port", USUAL_PORT + number("--port-offset", 0, -USUAL_PORT + 1, 65535 - USUAL_PORT), 1, 65535);
        String user = given.getOrDefault("--user", System.getenv().getOrDefault("SIMSA_MQ_USER", ""));
        if (user.isEmpty()) {
            throw CommandFailure.usage("Name the account with --user NAME, or in SIMSA_MQ_USER.");
        }
        String password = password(user);
        try (MqConnection link =
                new MqConnection(given.getOrDefault("--host", "127.0.0.1"), port, given.containsKey("--tls"))) {
            link.logIn(user, password);
            action.perform(link);
            return 0;
        } catch (SocketTimeoutException e) {
            throw new CommandFailure("Port " + port + " does not answer as MQServer does. If it uses TLS, add --tls.");
        } catch (MqRejection e) {
            throw new CommandFailure("Port " + port + " sent something that is not MQServer: " + e.getMessage());
        }
    }

    private void takeOne(Arguments arguments) {
        Optional<String> flag = FLAGS.stream().filter(arguments::flag).findFirst();
        if (flag.isPresent()) {
            given.put(flag.get(), "");
        } else if (arguments.flag("--")) {
            words.addAll(arguments.rest());
        } else if (!arguments.atOption()) {
            words.add(arguments.next());
        } else if (!arguments.anyOption(OPTIONS, given)) {
            throw arguments.unexpected("simsa mq");
        }
    }

    private Action action() {
        String name = words.isEmpty() ? "" : words.get(0);
        List<String> rest = words.stream().skip(1).toList();
        int app = number("--app", 1, 0, Integer.MAX_VALUE);
        long count = given.containsKey("--count") ? number("--count", 1, 1, Integer.MAX_VALUE) : Long.MAX_VALUE;
        boolean waits = !given.containsKey("--no-wait");
        boolean raw = given.containsKey("--raw");
        if (name.equals("receive") && rest.isEmpty()) {
            return link -> new Receiver(link, count, waits, raw).fromInbox(app);
        }
        if (rest.isEmpty() || (name.equals("receive") && rest.size() > 1)) {
            throw usage();
        }
        String target = rest.get(0);
        byte[] text = String.join(" ", rest.subList(1, rest.size())).getBytes(UTF_8);
        return switch (name) {
            case "create" -> link -> link.request(PacketType.CREATEQUEUE, String.join(" ", rest));
            case "alter" -> {
                if (!String.join(" ", rest).strip().contains(" ")) {
                    throw CommandFailure.usage("Say what to alter: KEY=VALUE..., or DELETE.");
                }
                yield link -> link.request(PacketType.ALTERQUEUE, String.join(" ", rest));
            }
            case "info" -> link -> printInfo(link, rest);
            case "send" ->
                link -> {
                    Sender sender = new Sender(link, target, app, given.containsKey("--processed"));
                    if (rest.size() > 1) {
                        sender.send(text);
                    } else if (raw) {
                        sender.send(System.in.readNBytes((int) link.maxPayload() + 1));
                    } else {
                        sender.sendLines(System.in);
                    }
                    sender.finish();
                };
            case "receive" -> link -> new Receiver(link, count, waits, raw).fromQueue(target);
            case "call" ->
                link -> new Receiver(link, given.containsKey("--count") ? count : 1, true, raw)
                        .answersOf(target, app, text);
            default -> throw usage();
        };
    }

    private static void printInfo(MqConnection link, List<String> names) throws IOException {
        PrintStream output = Terminals.output();
        // One name in each request, since only a request's first answer is read.
        for (String queue : String.join(" ", names).strip().split(" +", -1)) {
            output.println(MqConnection.visible(
                    link.request(PacketType.FINDQUEUE, queue).text()));
        }
        if (output.checkError()) {
            throw new CommandFailure("The output could not be written.");
        }
    }

    private static CommandFailure usage() {
        return CommandFailure.usage(
                "Give create, alter, info, send, receive or call, with its words. Try 'simsa mq --help'.");
    }

    private int number(String option, int usual, int least, int most) {
        String text = given.getOrDefault(option, "" + usual);
        if (!text.matches("-?\\d{1,10}") || Long.parseLong(text) < least || Long.parseLong(text) > most) {
            throw CommandFailure.usage(option + " needs a number from " + least + " to " + most + ".");
        }
        return Integer.parseInt(text);
    }

    private static String password(String user) {
        String password = System.getenv().getOrDefault("SIMSA_MQ_PASSWORD", "");
        if (password.isEmpty() && Terminals.isInteractive()) {
            char[] typed = Objects.requireNonNull(System.console()).readPassword("Password for %s: ", user);
            password = typed == null ? "" : new String(typed);
        }
        if (password.isEmpty()) {
            throw CommandFailure.usage("Put the password in SIMSA_MQ_PASSWORD, or run this on a terminal.");
        }
        return password;
    }
}
