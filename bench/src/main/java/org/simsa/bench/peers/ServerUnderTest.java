package org.simsa.bench.peers;

import java.io.IOException;
import java.util.function.Supplier;
import org.simsa.bench.load.BenchProtocol;
import org.simsa.bench.rig.Daemon;
import org.simsa.bench.rig.HostedServices;
import org.simsa.bench.rig.Machine;
import org.simsa.harness.ServerProcess;

/**
 * One running server.
 *
 * @param protocol makes the protocol for one run
 * @param startMillis from launching the process until it was ready
 */
record ServerUnderTest(
        Kind kind,
        long pid,
        Supplier<BenchProtocol> protocol,
        Supplier<BenchProtocol> hostedProtocol,
        double startMillis,
        Runnable stop)
        implements AutoCloseable {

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
            ServerProcess server = ServerProcess.builder()
                    .adjust(process -> process.command().addAll(0, Machine.on(cores)))
                    .start();
            int clients = server.port(ServerProcess.CLIENT_PORT);
            int modules = server.port(ServerProcess.MODULE_PORT);
            return new ServerUnderTest(
                    kind,
                    server.pid(),
                    () -> new SimsaProtocol(clients, modules, false),
                    () -> {
                        HostedServices.deploy(server);
                        return new SimsaProtocol(clients, modules, true);
                    },
                    (System.nanoTime() - began) / 1e6,
                    server::close);
        }

        String program = Machine.find(kind.program).orElseThrow();
        Daemon daemon =
                kind == Kind.NATS ? Daemon.nats(program, cores) : Daemon.redis(program, cores, "--maxclients", "15000");
        int port = daemon.port();
        Supplier<BenchProtocol> protocol =
                () -> kind == Kind.NATS ? new NatsProtocol(port, port) : new RedisProtocol(port);
        return new ServerUnderTest(
                kind, daemon.pid(), protocol, protocol, (System.nanoTime() - began) / 1e6, daemon::close);
    }

    @Override
    public void close() {
        stop.run();
    }
}
