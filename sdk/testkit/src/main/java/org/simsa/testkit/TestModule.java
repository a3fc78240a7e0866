package org.simsa.testkit;

import java.util.List;
import java.util.function.Supplier;
import org.simsa.api.ModuleInfo;
import org.simsa.api.SimsaModule;
import org.simsa.core.versions.ModuleSource;
import org.simsa.spi.Names;
import org.simsa.spi.routing.RoomStatus;

/** A module that runs in a {@link TestServer}. */
public final class TestModule {
    private final TestCore core;
    private final String identity;
    private Supplier<? extends SimsaModule> code;
    private ModuleSource running;
    private boolean stopped;

    TestModule(TestCore core, Supplier<? extends SimsaModule> code) {
        this.core = core;
        this.code = code;
        SimsaModule module = code.get();
        this.identity = module.getClass().getName() + "@" + Integer.toHexString(hashCode());
        this.running = core.start(module, code, identity);
    }

    /**
     * Connects a client, which is a new player.
     *
     * @throws IllegalStateException if the server refuses it, as when the name is in use
     */
    public TestClient join(String name) {
        return join(name, "");
    }

    /**
     * Connects a client to the room of this name, or with an empty name to any.
     *
     * @throws IllegalStateException if the server refuses it, as when the room is full or locked
     * @since 1.1
     */
    public TestClient join(String name, String room) {
        return join(name, TestJoin.anyRoom().room(room));
    }

    /**
     * Connects a client with a secret or options of its own, or as a watcher.
     *
     * @throws IllegalStateException with the reason, if the server or the module's {@code @Admit} method refuses it
     * @since 1.2
     */
    public TestClient join(String name, TestJoin how) {
        return new TestClient(core, name, how.secret == null ? how.player(core.newSecret()) : how, this::mid);
    }

    private int mid() {
        return core.router()
                .directory()
                .module(running.name())
                .orElseThrow(() -> new IllegalStateException(running.name() + " has stopped."))
                .mid();
    }

    /**
     * The names of its rooms, the oldest first.
     *
     * @since 1.1
     */
    public List<String> rooms() {
        return core.roomsOf(running.name()).stream().map(RoomStatus::name).toList();
    }

    void startAgain() {
        if (!stopped) {
            swap();
        }
    }

    /** Swaps in a new instance of the same code, as saving its file again does. */
    public void swap() {
        swap(code);
    }

    /**
     * Swaps in another version, which must have the same name in its {@code @ModuleInfo}.
     *
     * @throws ModuleFailure if it does not start, in which case the old version goes on
     */
    public void swap(Supplier<? extends SimsaModule> next) {
        SimsaModule module = next.get();
        ModuleInfo info = module.getClass().getAnnotation(ModuleInfo.class);
        if (info != null && !Names.fold(info.name()).equals(Names.fold(running.name()))) {
            throw new IllegalArgumentException(
                    info.name() + " cannot replace " + running.name() + ": the names differ.");
        }
        running = core.start(module, next, identity);
        code = next;
    }

    /** Stops the module and disconnects its clients, as removing its file does. */
    public void stop() {
        stopped = true;
        core.stop(running);
    }
}
