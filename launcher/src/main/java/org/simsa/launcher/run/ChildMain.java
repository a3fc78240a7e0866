package org.simsa.launcher.run;

import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Path;
import org.simsa.launcher.cli.ChannelThreads;
import org.simsa.launcher.cli.Distribution;
import org.simsa.launcher.cli.Terminals;
import org.simsa.launcher.server.RoutedOutput;
import org.simsa.runner.compiler.PushCompiler;
import org.simsa.runner.student.Rehearsal;
import org.simsa.runner.student.StudentHost;
import org.simsa.spi.guard.CodeOwner;
import org.slf4j.LoggerFactory;

/** The main class of a student's JVM and of a compiler's. Its standard input and output are the server's carrier. */
public final class ChildMain {
    private ChildMain() {}

    /** Takes the word {@code student}, {@code compiler}, {@code trial} or {@code rehearsal}. */
    public static void main(String[] arguments) {
        int status = 1;
        try {
            status = arguments[0].equals("trial") ? ChildTrial.run() : serve(arguments[0]);
        } catch (IOException | RuntimeException | Error e) {
            e.printStackTrace();
        } finally {
            // Whatever else it is doing, it never outlives the server.
            Runtime.getRuntime().halt(status);
        }
    }

    private static int serve(String role) throws IOException {
        InputStream in = new FileInputStream(FileDescriptor.in);
        OutputStream out = new FileOutputStream(FileDescriptor.out);
        System.setIn(InputStream.nullInputStream());
        routeOutput();
        Path distribution = Distribution.locate().path();
        switch (role) {
            case "student" -> StudentHost.serve(distribution, in, out);
            case "rehearsal" -> Rehearsal.play(distribution);
            default -> PushCompiler.serve(distribution, in, out);
        }
        return 0;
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
}
