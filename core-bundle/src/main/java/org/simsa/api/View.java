package org.simsa.api;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks a method of a module that says what one client alone may see.
 *
 * <pre>{@code
 * @View
 * List<Card> hand(Client me) {
 *     return hands.get(me);
 * }
 * }</pre>
 *
 * <p>Its result is a member of that client's state, named after the method, beside the {@link Shared} fields. Nobody else
 * is sent it, and a watcher has none. The server calls it for each client after a change, so it must change nothing.
 *
 * @since 1.2
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface View {}
