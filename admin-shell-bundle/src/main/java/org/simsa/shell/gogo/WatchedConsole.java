package org.simsa.shell.gogo;

import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import org.simsa.console.Console;
import org.simsa.console.Table;

/** Notes whether a command shows signs of life, and mutes it once it has been given up. */
final class WatchedConsole implements Console {
    private final Console console;
    private final AtomicBoolean printed = new AtomicBoolean();
    private volatile boolean waitsForOperator;
    private volatile boolean closed;

    WatchedConsole(Console console) {
        this.console = console;
    }

    /** Whether the command has printed since the last call, or has reason to be silent. */
    boolean takeActivity() {
        return printed.getAndSet(false) || waitsForOperator;
    }

    void close() {
        closed = true;
    }

    private void unlessClosed(Runnable output) {
        printed.set(true);
        if (!closed) {
            output.run();
        }
    }

    @Override
    public void print(String line) {
        unlessClosed(() -> console.print(line));
    }

    @Override
    public void print(Table table) {
        unlessClosed(() -> console.print(table));
    }

    @Override
    public void print(Map<String, ?> fields) {
        unlessClosed(() -> console.print(fields));
    }

    @Override
    public boolean wantsJson() {
        return console.wantsJson();
    }

    @Override
    public String readSecret(String prompt) throws InterruptedException {
        if (closed) {
            throw new InterruptedException();
        }
        boolean waitedBefore = waitsForOperator;
        waitsForOperator = true;
        try {
            return console.readSecret(prompt);
        } finally {
            waitsForOperator = waitedBefore;
        }
    }

    @Override
    public Path file(String name) {
        return console.file(name);
    }

    @Override
    public void followUntilEnter() {
        waitsForOperator = true;
        unlessClosed(console::followUntilEnter);
    }

    @Override
    public boolean isCancelled() {
        return closed || console.isCancelled();
    }

    @Override
    public void audit(String action) {
        console.audit(action);
    }
}
