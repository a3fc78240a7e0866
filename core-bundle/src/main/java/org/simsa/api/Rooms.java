package org.simsa.api;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Gives a module one object for each room. Each object's {@link ModuleContext} sees that room's clients alone, and its
 * timers and kept fields are its own.
 *
 * <p>A client names a room, or is placed in the fullest unnamed one that is open. A room starts with its first client
 * and ends when it is empty. One room's callbacks never overlap, but different rooms run at the same time, so static
 * fields need locks.
 *
 * @see ModuleContext#room
 * @since 1.1
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.TYPE)
public @interface Rooms {
    /** The most clients in one room. Held seats count, and watchers do not. */
    int size() default Integer.MAX_VALUE;

    /**
     * How long a {@linkplain Client#player player} who goes without leaving keeps the seat, such as {@code "10m"}. The
     * module sees {@code onAway}, and then {@code onBack} with the same {@link Client}, or {@code onLeave}. The seat
     * outlasts a restart, and time in which the server is down does not count.
     *
     * @since 1.2
     */
    String hold() default "";

    /**
     * The most watchers of one room. They get the {@link Shared} fields and the broadcasts, and may send nothing.
     *
     * @since 1.2
     */
    int watchers() default 0;

    /**
     * The least time between two patches, such as {@code "33ms"}, in place of the setting {@code module.patch-time}.
     *
     * @since 1.2
     */
    String patchTime() default "";
}
