package org.simsa.testkit;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.simsa.api.SimsaModule;

/**
 * A server for one test.
 *
 * <pre>{@code
 * try (TestServer server = new TestServer()) {
 *     TestClient ann = server.deploy(Shout::new).join("Ann");
 *     ann.send("hello");
 *     assertEquals(List.of("hello!"), ann.received());
 * }
 * }</pre>
 *
 * <p>Each call on it, its modules and its clients returns when the modules have done all that follows from it, and
 * throws {@link ModuleFailure} if one of them threw meanwhile. Use them from one thread.
 */
public final class TestServer implements AutoCloseable {
    private final TestCore core = new TestCore();
    private final List<TestModule> modules = new ArrayList<>();

    /** A server with no modules and the default settings. */
    public TestServer() {}

    /**
     * Changes a setting, such as {@code limit.payload} or a module's own {@code module.NAME.KEY}.
     *
     * @throws IllegalArgumentException if there is no such setting, or the value does not suit it
     */
    public TestServer set(String key, String value) {
        core.set(key, value);
        return this;
    }

    /** Starts a module, given as {@code Shout::new} or as a lambda that passes it what it needs. */
    public TestModule deploy(Supplier<? extends SimsaModule> code) {
        TestModule module = new TestModule(core, code);
        modules.add(module);
        return module;
    }

    /**
     * Stops the server and starts it again with the same modules. Their clients are disconnected; what they stored,
     * their kept fields, alarms and held seats stay.
     *
     * @since 1.1
     */
    public void restart() {
        core.restart();
        modules.forEach(TestModule::startAgain);
    }

    /**
     * Moves the clock of timers, alarms and holds on, without sleeping, and runs each that falls due.
     * Nothing else moves that clock.
     *
     * <p>{@code Instant.now()}, {@code System.nanoTime()} and the JDK's other clocks move on by as much where a module's
     * own classes call them, though not through a method reference made before the first advance. The test's own
     * clocks stay real.
     */
    public void advance(Duration time) {
        if (time.isNegative()) {
            throw new IllegalArgumentException("Time cannot go back: " + time);
        }
        core.clock.beforeAdvance();
        core.advance(time);
    }

    /** Makes every read and write of the modules' stores fail, as when the database is lost. */
    public void breakStore() {
        core.values().setBroken(true);
    }

    /** Ends {@link #breakStore}. The values from before it are still there. */
    public void mendStore() {
        core.values().setBroken(false);
    }

    /** Stops the modules. What their {@code onStop} sent can still be read from the clients. */
    @Override
    public void close() {
        try {
            core.stopAll();
        } finally {
            core.clock.close();
        }
    }
}
