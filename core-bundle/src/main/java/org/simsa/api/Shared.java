package org.simsa.api;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks a field of a module that is kept as with {@link Keep}, and of which the clients hold a live copy.
 *
 * <p>A client that joins is sent all such fields as one JSON object, and after that a JSON Patch (RFC 6902) whenever
 * they have changed, by default at most every 50 ms. Change the fields as you like, on the module's thread.
 *
 * @since 1.1
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.FIELD)
public @interface Shared {}
