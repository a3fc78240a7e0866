package org.simsa.weaver;

import java.lang.invoke.LambdaMetafactory;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Handle;

/** Reads the {@code invokedynamic} that makes a lambda or a method reference. */
final class Lambdas {
    static final String FACTORY = "java/lang/invoke/LambdaMetafactory";

    /** The place of the method that it calls, among the bootstrap's arguments. */
    static final int TARGET = 1;

    private static final int FLAGS = 3;

    private Lambdas() {}

    /** Null if the instruction makes something else. */
    static @Nullable Handle target(Handle bootstrap, Object[] arguments) {
        return bootstrap.getOwner().equals(FACTORY)
                        && arguments.length > TARGET
                        && arguments[TARGET] instanceof Handle target
                ? target
                : null;
    }

    static MethodName nameOf(Handle method) {
        return new MethodName(method.getOwner(), method.getName(), method.getDesc());
    }

    static boolean isSerializable(Object[] arguments) {
        return arguments.length > FLAGS
                && arguments[FLAGS] instanceof Integer flags
                && (flags & LambdaMetafactory.FLAG_SERIALIZABLE) != 0;
    }
}
