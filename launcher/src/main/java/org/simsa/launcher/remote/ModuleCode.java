package org.simsa.launcher.remote;

import java.lang.reflect.InvocationTargetException;
import java.util.Objects;
import org.simsa.api.ModuleInfo;
import org.simsa.api.Rooms;
import org.simsa.api.SimsaModule;
import org.simsa.core.versions.ModuleSource;
import org.simsa.launcher.cli.CommandFailure;
import org.simsa.spi.AdminException;
import org.simsa.spi.guard.ForeignFailure;

/** One version of the module's class. */
record ModuleCode(Class<? extends SimsaModule> code, ModuleInfo info, long bundleId) implements ModuleSource {
    static ModuleCode load(String className, ClassLoader loader, long number) {
        try {
            Class<?> type = Class.forName(className, false, loader);
            ModuleInfo info = type.getAnnotation(ModuleInfo.class);
            if (info == null || !SimsaModule.class.isAssignableFrom(type)) {
                throw new CommandFailure(
                        className + " is no module: it needs @ModuleInfo and 'implements SimsaModule'.");
            }
            return new ModuleCode(type.asSubclass(SimsaModule.class), info, number);
        } catch (ClassNotFoundException e) {
            throw new CommandFailure("There is no file " + className + ", and no such class on --class-path.");
        } catch (LinkageError e) {
            throw new CommandFailure(className + " cannot be loaded: " + e + ". Give its libraries with --class-path.");
        }
    }

    boolean hasRooms() {
        return code.isAnnotationPresent(Rooms.class);
    }

    @Override
    public String name() {
        return info.name();
    }

    @Override
    public String type() {
        return info.type();
    }

    @Override
    public String version() {
        return Long.toString(bundleId);
    }

    @Override
    public String identity() {
        return "simsa run";
    }

    @Override
    public ClassLoader classLoader() {
        return code.getClassLoader();
    }

    @Override
    public SimsaModule create() {
        try {
            return code.getConstructor().newInstance();
        } catch (InvocationTargetException e) {
            ForeignFailure failure = ForeignFailure.of(Objects.requireNonNullElse(e.getCause(), e));
            throw new AdminException("its constructor " + failure.predicate() + ".", failure);
        } catch (ReflectiveOperationException e) {
            throw new AdminException("it must be a public class with a public constructor without parameters.", e);
        }
    }

    /** The console's commands do not reach a module that runs here. */
    @Override
    public String howToDropState() {
        return "To go on without that state, restart 'simsa run', or delete the pushed project.";
    }
}
