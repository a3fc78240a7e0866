package org.simsa.api;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks a field of a module whose value outlasts a swap, a restart and a move to another node. After a crash it is a
 * few seconds old. Fields without the mark start afresh.
 *
 * <pre>{@code
 * @Keep Map<String, Integer> scores = new HashMap<>();
 * }</pre>
 *
 * <p>The value is put in place after the constructor and before {@link SimsaModule#onStart}. It may hold collections,
 * arrays, records, enums, objects of your own classes, common JDK values and {@link Client}s, with cycles. If it holds
 * something that cannot be carried, such as a lambda or a socket, the swap is refused and the running version goes on.
 * In your own classes, {@code transient} leaves a field out.
 *
 * <p>The server reads these fields between callbacks, so change them only on the module's thread.
 *
 * @since 1.1
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.FIELD)
public @interface Keep {
    /**
     * Whether the module would rather wait for a database that is down than start without the stored value. If none of
     * its kept fields is vital, it starts afresh then, and stopping it without the database is no failure.
     *
     * @since 1.2
     */
    boolean vital() default true;
}
