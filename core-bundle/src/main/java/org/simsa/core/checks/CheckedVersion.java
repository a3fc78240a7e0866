package org.simsa.core.checks;

import static java.util.Objects.requireNonNull;

import java.util.Optional;
import java.util.function.BiFunction;
import org.simsa.api.ModuleInfo;
import org.simsa.api.SimsaModule;
import org.simsa.core.events.RoomObserver;
import org.simsa.core.events.RoomRandom;
import org.simsa.core.versions.ModuleSource;

/** One load of the module that is checked. */
record CheckedVersion(Class<? extends SimsaModule> code, long bundleId, CheckedRooms rooms, CheckState checkState)
        implements ModuleSource {
    private ModuleInfo info() {
        return requireNonNull(code.getAnnotation(ModuleInfo.class));
    }

    @Override
    public String name() {
        return info().name();
    }

    @Override
    public String type() {
        return info().type();
    }

    @Override
    public String version() {
        return "check";
    }

    @Override
    public String identity() {
        return code.getName();
    }

    @Override
    public ClassLoader classLoader() {
        return code.getClassLoader();
    }

    @Override
    public SimsaModule create() {
        return construct(code);
    }

    static SimsaModule construct(Class<? extends SimsaModule> code) {
        return ModuleSource.construct(code, "it must be a public class with a public constructor without parameters.");
    }

    @Override
    public Optional<BiFunction<String, RoomRandom, RoomObserver>> checker() {
        return Optional.of(rooms::observe);
    }

    @Override
    public void failed(Throwable thrown) {
        checkState.threw(thrown);
    }

    @Override
    public void ended(String how) {
        checkState.fail(new CheckFailure("The module " + how + "."));
    }
}
