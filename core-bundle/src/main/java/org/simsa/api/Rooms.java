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
    /** The most clients in one room. */
    int size() default Integer.MAX_VALUE;
}
