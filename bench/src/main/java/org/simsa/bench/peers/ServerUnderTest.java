package org.simsa.bench.peers;

import java.io.Closeable;
import java.io.IOException;
import java.util.function.Function;
import org.simsa.bench.load.BenchProtocol;
import org.simsa.bench.rig.Daemon;
import org.simsa.bench.rig.HostedServices;
import org.simsa.bench.rig.Machine;
import org.simsa.bench.rig.Rounds;
import org.simsa.harness.ServerProcess;

/**
 * One running server.
 *
 * @param protocol makes the protocol for one run, given whether SIMSA's service is a hosted module
 * @param startSeconds from launching the process until it was ready
 */
record ServerUnderTest(
        Kind kind, long pid, Function<Boolean, BenchProtocol> protocol, double startSeconds, Runnable stop)
        implements Closeable {

    /** The servers, in the order of the table's columns. */
    enum Kind {
        SIMSA(""),
        NATS("nats-server"),
        REDIS("redis-server");

        final String program;

        Kind(String program) {
            this.program = program;
        }
    }

    /** Each has its default settings, but for Redis's limit of 10,000 clients and its saving to disk. */
    static ServerUnderTest start(Kind kind, String cores) throws IOException {
        long began = System.nanoTime();
        if (kind == Kind.SIMSA) {
            ServerProcess server = Machine.simsaOn(cores).start();
            int clients = server.port(ServerProcess.CLIENT_PORT);
            int modules = server.port(ServerProcess.MODULE_PORT);
            Function<Boolean, BenchProtocol> protocol = hosted -> {
                if (hosted) {
                    HostedServices.deploy(server);
                }
                return new SimsaProtocol(clients, modules, hosted);
            };
            return new ServerUnderTest(kind, server.pid(), protocol, Rounds.secondsSince(began), server::close);
        }

        String program = Machine.find(kind.program).orElseThrow();
        Daemon daemon =
                kind == Kind.NATS ? Daemon.nats(program, cores) : Daemon.redis(program, cores, "--maxclients", "15000");
        BenchProtocol protocol =
                kind == Kind.NATS ? new NatsProtocol(daemon.port, daemon.port) : new RedisProtocol(daemon.port);
        return new ServerUnderTest(kind, daemon.pid(), hosted -> protocol, Rounds.secondsSince(began), daemon::close);
    }

    @Override
    public void close() {
        stop.run();
    }
}
