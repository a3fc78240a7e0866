package org.simsa.spi.guard;

import java.io.OutputStream;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Marks the threads of one version of a module. It is their context class loader, which every thread that they start
 * inherits, and it defines no class itself.
 */
public final class CodeOwner extends LibraryView {
    private static final Set<CodeOwner> LIVE = ConcurrentHashMap.newKeySet();

    /**
     * The JDK and the platform start these on first use, from whichever thread that is, and then share them. Java does
     * not record whose code started a thread, so they are known by how their names begin.
     */
    private static final List<String> SHARED_THREADS = List.of(
            "CompletableFutureDelayScheduler",
            "ForkJoinPool.commonPool",
            "process reaper",
            "simsa-channels",
            "AWT-",
            "JFR ",
            "RMI ",
            "SCR Component ",
            "FelixResolver-",
            "FelixFrameworkWiring",
            "FelixStartLevel",
            "FelixDispatchQueue",
            "CM Configuration Updater",
            "CM Event Dispatcher",
            "logback-");

    static {
        registerAsParallelCapable();
    }

    private final String module;
    private final ModuleOutput output;
    private volatile @Nullable Consumer<String> onExit;

    /** @param onExit is told, in words such as {@code called System.exit(1) at Game.java:7}; it must not block */
    public CodeOwner(String module, ClassLoader code, Consumer<String> onExit) {
        super(code);
        this.module = module;
        this.output = new ModuleOutput(module);
        this.onExit = onExit;
        LIVE.add(this);
    }

    public static Optional<CodeOwner> of(Thread thread) {
        return thread.getContextClassLoader() instanceof CodeOwner owner && !isShared(thread)
                ? Optional.of(owner)
                : Optional.empty();
    }

    private static boolean isShared(Thread thread) {
        return SHARED_THREADS.stream().anyMatch(thread.getName()::startsWith);
    }

    /** Whose code this thread runs. On shared threads only the stack tells. */
    public static Optional<CodeOwner> current() {
        Thread thread = Thread.currentThread();
        if (!isShared(thread)) {
            return of(thread);
        }
        return StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE)
                .walk(frames -> frames.flatMap(
                                frame -> loadedBy(frame.getDeclaringClass().getClassLoader()).stream())
                        .findFirst());
    }

    /** Stands in for its {@code System.out} or {@code System.err}. */
    public OutputStream output(boolean errors) {
        return output.stream(errors);
    }

    /** The version, not yet retired, whose classes this loader defines. */
    static Optional<CodeOwner> loadedBy(@Nullable ClassLoader loader) {
        return LIVE.stream().filter(owner -> owner.getParent() == loader).findFirst();
    }

    public String module() {
        return module;
    }

    /** The version has stopped. Its threads that go on are stray from now on. */
    public void retire() {
        onExit = null;
        LIVE.remove(this);
    }

    public boolean isRetired() {
        return onExit == null;
    }

    /** Its threads that are alive. */
    public List<Thread> threads() {
        return allThreads()
                .filter(thread -> of(thread).equals(Optional.of(this)))
                .toList();
    }

    /** Tells the host that the version's code tried to end the process. */
    public void exited(String how) {
        Consumer<String> listener = onExit;
        if (listener != null) {
            listener.accept(how);
        }
    }

    /** Cheaper than {@link Thread#getAllStackTraces}, which pauses every thread. */
    public static Stream<Thread> allThreads() {
        ThreadGroup root = Thread.currentThread().getThreadGroup();
        while (root.getParent() != null) {
            root = root.getParent();
        }
        Thread[] threads = new Thread[2 * root.activeCount()];
        return Stream.of(threads).limit(root.enumerate(threads));
    }
}
