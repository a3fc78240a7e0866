package org.simsa.testkit.clock;

import java.time.Duration;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.simsa.spi.guard.CodeOwner;
import org.simsa.spi.woven.Clocks;

/**
 * The time of one test server's modules: the real time, plus all that the test has advanced. Woven code reads it through
 * {@link Clocks}, on any thread.
 */
public final class ModuleClock {
    private static final Map<CodeOwner, ModuleClock> OF_VERSION = Collections.synchronizedMap(new WeakHashMap<>());

    /** For a test's thread, on which a module's constructor runs. */
    private static final ThreadLocal<ModuleClock> OF_THREAD = new ThreadLocal<>();

    /** For threads that belong to no server, such as the common pool's. */
    private static volatile @Nullable ModuleClock lastAdvanced;

    private final LongSupplier advancedNanos;
    private final Set<Class<?>> unwoven = new LinkedHashSet<>();
    private boolean advanced;
    private volatile boolean closed;

    public ModuleClock(LongSupplier advancedNanos) {
        this.advancedNanos = advancedNanos;
        enter();
    }

    /** Makes this the clock of the calling thread; on a module's thread, of all the threads of that version. */
    public void enter() {
        CodeOwner.of(Thread.currentThread())
                .ifPresentOrElse(owner -> OF_VERSION.put(owner, this), () -> OF_THREAD.set(this));
    }

    /** Takes in a module's class. It is left as it is until the first {@link #beforeAdvance}. */
    public void govern(Class<?> module) {
        unwoven.add(module);
        if (advanced) {
            beforeAdvance();
        }
    }

    public void beforeAdvance() {
        advanced = true;
        lastAdvanced = this;
        Clocks.setLead(ModuleClock::lead);
        unwoven.forEach(ClockWeaver::weave);
        unwoven.clear();
    }

    public void close() {
        closed = true;
    }

    private static Duration lead() {
        ModuleClock own =
                CodeOwner.of(Thread.currentThread()).map(OF_VERSION::get).orElseGet(OF_THREAD::get);
        ModuleClock clock = own == null || own.closed ? lastAdvanced : own;
        return Duration.ofNanos(clock == null || clock.closed ? 0 : clock.advancedNanos.getAsLong());
    }
}
