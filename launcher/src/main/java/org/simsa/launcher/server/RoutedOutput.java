package org.simsa.launcher.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.util.Optional;
import java.util.function.Supplier;

/** Stands in for standard output or error, and sends what a module's threads write to that module's log. */
public final class RoutedOutput extends OutputStream {
    private final Supplier<Optional<OutputStream>> ofModule;
    private final OutputStream ofServer;

    /** @param ofModule answers for the thread that calls it */
    public RoutedOutput(Supplier<Optional<OutputStream>> ofModule, OutputStream ofServer) {
        this.ofModule = ofModule;
        this.ofServer = ofServer;
    }

    /** A module that closes its {@code System.out}, as try-with-resources does, must not close everyone's. */
    public PrintStream printer() {
        return new PrintStream(this, true, UTF_8) {
            @Override
            public void close() {
                flush();
            }
        };
    }

    @Override
    public void write(int b) throws IOException {
        write(new byte[] {(byte) b}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
        ofModule.get().orElse(ofServer).write(bytes, offset, length);
    }
}
