package org.simsa.core.versions;

import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Modifier;
import java.util.Objects;
import org.simsa.api.ModuleInfo;
import org.simsa.api.SimsaModule;
import org.simsa.core.state.types.KeptClass;
import org.simsa.spi.AdminException;
import org.simsa.spi.Printable;
import org.simsa.spi.guard.ForeignFailure;

/** Where a hosted module's code comes from: an OSGi service in the server, a plain object in the testkit. */
public interface ModuleSource {
    /** Empty if the class has no {@link ModuleInfo}. */
    String name();

    String type();

    /** As {@link ModuleInfo#stateless}. */
    default boolean stateless() {
        return false;
    }

    String version();

    long bundleId();

    /** The same for all versions of one module. A source may replace a running module that has its identity. */
    String identity();

    /** The loader of the module's classes. */
    default ClassLoader classLoader() {
        return getClass().getClassLoader();
    }

    /** Runs the module's constructor, on the thread that will run its callbacks. */
    SimsaModule create();

    /** Another object, for a room. Fields that its constructor leaves null get the prototype's injected services. */
    default SimsaModule createLike(SimsaModule prototype) {
        try {
            SimsaModule module = prototype.getClass().getConstructor().newInstance();
            for (Field field : KeptClass.of(module.getClass()).unmarked()) {
                if (!field.getType().isPrimitive()
                        && !Modifier.isStatic(field.getModifiers())
                        && field.get(module) == null) {
                    field.set(module, field.get(prototype));
                }
            }
            return module;
        } catch (InvocationTargetException e) {
            ForeignFailure failure = ForeignFailure.of(Objects.requireNonNullElse(e.getCause(), e));
            throw new AdminException("its constructor " + failure.predicate() + ".", failure);
        } catch (ReflectiveOperationException e) {
            throw new AdminException("with @Rooms, it needs a public constructor without parameters.", e);
        }
    }

    /** A sentence for the module's author, when a start is refused because of the state. */
    default String howToDropState() {
        return "'load --fresh " + name() + "' goes on without that state.";
    }

    /** A sentence after a space, or nothing, for the author of a module that was stopped for a fault. */
    default String howToStartAgain() {
        return " Saving its file or 'load " + Printable.of(name()) + "' starts it again.";
    }

    /** The instance that {@link #create} made is no longer used. */
    default void release() {}

    /** Hears of each exception that a callback throws, after the log has. */
    default void failed(Throwable thrown) {}
}
