package org.simsa.core.versions;

import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Modifier;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiFunction;
import org.simsa.api.ModuleInfo;
import org.simsa.api.SimsaModule;
import org.simsa.core.events.RoomObserver;
import org.simsa.core.events.RoomRandom;
import org.simsa.core.state.types.KeptClass;
import org.simsa.spi.AdminException;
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

    /** The same for sources with the same classes. It may read them all. */
    default String codeDigest() {
        return identity() + " " + bundleId();
    }

    /** Present for a module that is being checked. It makes the observer of each room, by the room's name. */
    default Optional<BiFunction<String, RoomRandom, RoomObserver>> checker() {
        return Optional.empty();
    }

    /** Runs the module's constructor, on the thread that will run its callbacks. */
    SimsaModule create();

    /** Another object, for a room. Fields that its constructor leaves null get the prototype's injected services. */
    default SimsaModule createLike(SimsaModule prototype) {
        SimsaModule module =
                construct(prototype.getClass(), "with @Rooms, it needs a public constructor without parameters.");
        try {
            for (Field field : KeptClass.of(module.getClass()).unmarked()) {
                if (!field.getType().isPrimitive()
                        && !Modifier.isStatic(field.getModifiers())
                        && field.get(module) == null) {
                    field.set(module, field.get(prototype));
                }
            }
        } catch (IllegalAccessException e) {
            throw new IllegalStateException("The field was made accessible", e);
        }
        return module;
    }

    /** @param ifUnfit the sentence for a class that has no constructor to call */
    static SimsaModule construct(Class<? extends SimsaModule> code, String ifUnfit) {
        try {
            return code.getConstructor().newInstance();
        } catch (InvocationTargetException e) {
            ForeignFailure failure = ForeignFailure.of(Objects.requireNonNullElse(e.getCause(), e));
            throw new AdminException("its constructor " + failure.predicate() + ".", failure);
        } catch (ReflectiveOperationException e) {
            throw new AdminException(ifUnfit, e);
        }
    }

    /** The instance that {@link #create} made is no longer used. */
    default void release() {}

    /**
     * Its version has been ended for a fault, such as {@code System.exit}.
     *
     * @param how follows "it" in a sentence
     */
    default void ended(String how) {}

    /** Hears of each exception that a callback throws, after the log has. */
    default void failed(Throwable thrown) {}
}
