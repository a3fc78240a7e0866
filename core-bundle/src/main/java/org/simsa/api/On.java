package org.simsa.api;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks a method of a {@link TypedModule} that handles the messages whose type is the method's name.
 *
 * <pre>{@code
 * @On
 * int step(Client from, int by) {
 *     return position += by;
 * }
 * }</pre>
 *
 * <p>It takes the sender, and at most one more parameter for the message's data: a number, a boolean, a string, an enum,
 * a record, or a list, set, array, map or {@code Optional} of those. What it returns is the reply. It may also return a
 * {@code CompletionStage} of the reply.
 *
 * <p>To refuse a message, throw. The sender is given the exception's message if your own code threw it.
 *
 * @since 1.1
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface On {}
