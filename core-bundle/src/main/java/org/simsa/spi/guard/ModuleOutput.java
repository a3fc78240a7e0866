package org.simsa.spi.guard;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.OutputStream;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import org.simsa.spi.Printable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What one version of a module prints, as lines in the log under its name. Callable from any thread. */
final class ModuleOutput {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.written.by.module");
    private static final int LONGEST_LINE = 2000;
    private static final int LINES_AT_ONCE = 1000;
    private static final int LINES_A_SECOND = 50;

    /** How long text without a line's end, or the count of dropped lines, waits to be logged. */
    private static final Executor SOON = CompletableFuture.delayedExecutor(1, TimeUnit.SECONDS, Runnable::run);

    private final Lines out = new Lines(false);
    private final Lines err = new Lines(true);
    private final String module;
    private double allowance = LINES_AT_ONCE;
    private long countedAt = System.nanoTime();
    private long dropped;
    private boolean flushDue;

    ModuleOutput(String module) {
        this.module = module;
    }

    OutputStream stream(boolean errors) {
        return errors ? err : out;
    }

    private synchronized void flushRest() {
        flushDue = false;
        out.endLine();
        err.endLine();
        if (dropped > 0) {
            LOG.warn(
                    "{}: {} printed lines were left out; a module may print {} a second",
                    module,
                    dropped,
                    LINES_A_SECOND);
            dropped = 0;
        }
    }

    private boolean mayLog() {
        long now = System.nanoTime();
        allowance = Math.min(LINES_AT_ONCE, allowance + (now - countedAt) / 1e9 * LINES_A_SECOND);
        countedAt = now;
        if (allowance < 1) {
            dropped++;
            return false;
        }
        allowance--;
        return true;
    }

    private final class Lines extends OutputStream {
        private final ByteArrayOutputStream line = new ByteArrayOutputStream(0);
        private final boolean errors;

        Lines(boolean errors) {
            this.errors = errors;
        }

        @Override
        public void write(int b) {
            write(new byte[] {(byte) b}, 0, 1);
        }

        @Override
        public void write(byte[] bytes, int offset, int length) {
            synchronized (ModuleOutput.this) {
                for (int i = offset; i < offset + length; i++) {
                    boolean startsCharacter = (bytes[i] & 0xc0) != 0x80;
                    if (bytes[i] == '\n'
                            || (line.size() >= LONGEST_LINE && startsCharacter)
                            || line.size() > 2 * LONGEST_LINE) {
                        endLine();
                    }
                    if (bytes[i] != '\n' && bytes[i] != '\r') {
                        line.write(bytes[i]);
                    }
                }
                if (!flushDue && (line.size() > 0 || dropped > 0)) {
                    flushDue = true;
                    // The JDK's timer thread must not inherit this module's loader, which it would keep for good.
                    Thread current = Thread.currentThread();
                    ClassLoader own = current.getContextClassLoader();
                    current.setContextClassLoader(null);
                    SOON.execute(ModuleOutput.this::flushRest);
                    current.setContextClassLoader(own);
                }
            }
        }

        void endLine() {
            if (line.size() > 0 && mayLog()) {
                String text = Printable.of(line.toString(UTF_8).replace("\t", "    "));
                if (errors) {
                    LOG.warn("{}: {}", module, text);
                } else {
                    LOG.info("{}: {}", module, text);
                }
            }
            line.reset();
        }
    }
}
