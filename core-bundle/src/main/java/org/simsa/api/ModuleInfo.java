package org.simsa.api;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.osgi.service.component.annotations.ComponentPropertyType;

/** Names a {@link SimsaModule}. In a bundle built with bnd, put it beside {@code @Component}. */
@ComponentPropertyType
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.TYPE)
public @interface ModuleInfo {
    /** Starts the names of the service properties that this annotation becomes. */
    String PREFIX_ = "simsa.module.";

    /**
     * What clients see in {@code WHEREIS}: 1 to 64 characters without {@code <}, {@code >} or control characters,
     * unique among modules whatever the letter case.
     */
    String name();

    /** What clients search by, such as {@code CHAT}. The rule for names applies, and it holds no comma. */
    String type() default "SERVICE";

    /**
     * In a cluster, true runs the module on every node that has it, each instance serving that node's clients. Otherwise it runs on one node, and the others stand by. So does a module with {@link Rooms}, whatever this says.
     */
    boolean stateless() default false;
}
