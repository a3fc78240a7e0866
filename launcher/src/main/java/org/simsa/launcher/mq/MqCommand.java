package org.simsa.launcher.mq;

import java.io.IOException;
import org.simsa.launcher.cli.Arguments;
import org.simsa.launcher.cli.Subcommand;

/** {@code simsa mq}. The work is in {@link MqRun}, so that the server's start loads none of the protocol here. */
public final class MqCommand implements Subcommand {
    static final String HELP = """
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

    @Override
    public String name() {
        return "mq";
    }

    @Override
    public String summary() {
        return "send to and receive from MQServer's queues";
    }

    @Override
    public int run(Arguments arguments) throws IOException {
        new MqRun().run(arguments);
        return 0;
    }
}
