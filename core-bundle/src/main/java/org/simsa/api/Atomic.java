package org.simsa.api;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Makes each callback of a module happen wholly or not at all. One that throws leaves no trace in the kept fields, the
 * alarms and timers, the room, the store or what anyone is sent. Fields without {@link Keep} or {@link Shared} stay as
 * it left them.
 *
 * <p>A callback that writes to the {@link Store} is stored with the kept fields in one transaction. What it sends waits
 * for that, and a failure counts as a throw. A request's changes are sent before its reply.
 *
 * @since 1.2
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.TYPE)
public @interface Atomic {}
