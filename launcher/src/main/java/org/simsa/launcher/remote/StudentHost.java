package org.simsa.launcher.remote;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.PrintStream;
import java.net.URLDecoder;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.simsa.common.child.ChildMessage;
import org.simsa.launcher.cli.ChannelThreads;
import org.simsa.launcher.cli.CommandFailure;
import org.simsa.launcher.cli.DaemonThreads;
import org.simsa.launcher.cli.ServerAddress;
import org.simsa.launcher.cli.Terminals;
import org.simsa.launcher.server.RoutedOutput;
import org.simsa.spi.AdminException;
import org.simsa.spi.guard.CodeOwner;
import org.simsa.spi.guard.Stacks;
import org.simsa.spi.settings.Settings;
import org.slf4j.LoggerFactory;

/** The main class of a student's JVM. It starts, swaps and stops that student's modules as the server says. */
public final class StudentHost {

    private static final long REPORT_MILLIS = 1000;
    private static final long SAVE_SECONDS = 5;

    private final Map<String, PushedModule> modules = new ConcurrentHashMap<>();
    private final Map<String, ParentValues> stores = new ConcurrentHashMap<>();
    private final ExecutorService storeAnswers = Executors.newSingleThreadExecutor(DaemonThreads.named("store"));
    private final ParentPipe parent = new ParentPipe();
    private final BusyThreads busy = new BusyThreads();
    private final String student;
    private final ServerAddress server;
    private long versions;

    private StudentHost(String student, Path privatePort) {
        this.student = student;
        this.server = ServerAddress.parent(port -> UnixSocket.endpoint(privatePort, port));
    }

    /** Takes the student's name, URL-encoded, and the server's private port. */
    public static void main(String[] arguments) throws InterruptedException {
        StudentHost host = new StudentHost(URLDecoder.decode(arguments[0], UTF_8), Path.of(arguments[1]));
        routeOutput();
        Runtime.getRuntime().addShutdownHook(new Thread(host::reportExit));
        host.parent.listen(host::takeStoreAnswer);
        DaemonThreads.start("status", host::report);
        while (true) {
            ChildMessage answer = host.obey(host.parent.next());
            // First, so that the server never joins this answer to an older status.
            host.sendStatus();
            host.parent.send(answer);
        }
    }

    /** What a module's threads print becomes lines of the log, under its name. */
    private static void routeOutput() {
        PrintStream log = Terminals.errors();
        System.setErr(log);
        RunnerLog.configure("info");
        ChannelThreads.install();
        System.setProperty("org.slf4j.simpleLogger.cacheOutputStream", "true");
        LoggerFactory.getLogger("org.simsa.run").debug("The log keeps the stream that it finds now");
        System.setOut(new RoutedOutput(() -> CodeOwner.current().map(owner -> owner.output(false)), log).printer());
        System.setErr(new RoutedOutput(() -> CodeOwner.current().map(owner -> owner.output(true)), log).printer());
    }

    /** On a thread of its own, since a module's code may be waiting for the answer. */
    private boolean takeStoreAnswer(ChildMessage message) {
        ParentValues store = stores.get(message.text("project"));
        boolean isAnswer = message.kind().equals("saved");
        if (isAnswer && store != null) {
            storeAnswers.execute(() -> store.saved(message.text("error")));
        }
        return isAnswer;
    }

    private ChildMessage obey(ChildMessage order) throws InterruptedException {
        String project = order.text("project");
        try {
            switch (order.kind()) {
                case "start" -> start(project, order);
                case "stop" -> stop(project);
                case "stop-all" ->
                    List.copyOf(modules.keySet()).parallelStream().forEach(this::stop);
                default -> {
                    // The answer tells the server that this JVM is up.
                }
            }
            return ChildMessage.of("done");
        } catch (CommandFailure | IOException e) {
            if (!modules.containsKey(project)) {
                stop(project);
            }
            return ChildMessage.of("done", "error", String.valueOf(e.getMessage()));
        }
    }

    private void start(String project, ChildMessage order) throws IOException, InterruptedException {
        ParentValues store = stores.get(project);
        if (store == null) {
            store = new ParentValues(parent, project, order.bytes("store"));
            stores.put(project, store);
        }
        store.setQuota(order.number("quota"));
        List<Path> jars = order.text("jars").lines().map(Path::of).toList();
        ModuleCode code = ModuleCode.load(order.text("class"), ModuleLoader.loaderOf(jars), ++versions);
        PushedModule old = modules.get(project);
        if (old != null && old.hasNameOf(code)) {
            old.swap(code);
            return;
        }
        Map<String, String> settings = new HashMap<>();
        order.below("setting/").forEach((key, value) -> settings.put(key, new String(value, UTF_8)));
        modules.put(project, new PushedModule(server, new Settings(settings), student, code, store));
        if (old != null) {
            old.stop();
        }
    }

    private void stop(String project) {
        Optional.ofNullable(modules.remove(project)).ifPresent(PushedModule::stop);
        Optional.ofNullable(stores.get(project))
                .ifPresent(store -> store.settled()
                        .completeOnTimeout(null, SAVE_SECONDS, TimeUnit.SECONDS)
                        .join());
        stores.remove(project);
    }

    private void report() {
        while (true) {
            busy.look();
            sendStatus();
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(REPORT_MILLIS));
        }
    }

    private synchronized void sendStatus() {
        ChildMessage status = ChildMessage.of(
                "status",
                "threads",
                Thread.activeCount(),
                "heap",
                Runtime.getRuntime().totalMemory());
        modules.forEach((project, module) -> status.put("trouble/" + project, troubleOf(module)));
        busy.longest().ifPresent(thread -> {
            status.put("busyMillis", (thread.looks() - 1) * REPORT_MILLIS);
            status.put("busyPlace", thread.place());
        });
        parent.send(status);
    }

    private static String troubleOf(PushedModule module) {
        try {
            return module.trouble();
        } catch (AdminException noAnswer) {
            return "stuck\nIts messages are not being routed.";
        }
    }

    private void reportExit() {
        for (StackTraceElement[] stack : Thread.getAllStackTraces().values()) {
            if (Stacks.isExiting(stack)) {
                parent.send(ChildMessage.of("exit", "place", Stacks.place(stack)));
            }
        }
    }
}
