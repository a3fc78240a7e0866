package org.simsa.api;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks the method of a module that decides who may join. It runs before {@link SimsaModule#onJoin}, and also for a
 * watcher, but not for a player who takes a held seat back.
 *
 * <pre>{@code
 * record Entry(Optional<String> password) {}
 *
 * @Admit
 * void admit(Client who, Entry entry) {
 *     if (!entry.password().equals(context.setting("password"))) throw new IllegalArgumentException("Wrong password.");
 * }
 * }</pre>
 *
 * <p>It takes the client, and at most one more parameter for the options that the client has sent. Those are bound as
 * the data of an {@link On} method is, and are {@code {}} if it sent none. To refuse the client, throw.
 *
 * @since 1.2
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface Admit {}
