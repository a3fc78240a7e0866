package org.simsa.weaver;

import java.util.Optional;
import java.util.Set;

/** Weaves class files, on any thread. ASM is loaded only once a class names a method that is to be rewritten. */
public final class ClassWeaver {
    /** Each check loads the same classes anew. */
    private static final WovenCache FOR_CHECKS = new WovenCache(16 << 20);

    private ClassWeaver() {}

    /**
     * Empty if the class needs no change. The result may be shared, and must not be written to.
     *
     * @throws RuntimeException if the class file is damaged, or newer than ASM
     */
    public static Optional<byte[]> weave(byte[] classFile, Set<Rewrite> rewrites) {
        if (rewrites.equals(Rewrite.CHECKED)) {
            return Optional.of(FOR_CHECKS.get(classFile, original -> ClassRewriter.rewrite(original, rewrites)));
        }
        boolean changes = rewrites.contains(Rewrite.GIVE_UP_CHECKS)
                || (!rewrites.isEmpty()
                        && NamedMethods.in(classFile).stream().anyMatch(method -> isRewritten(method, rewrites)));
        return changes ? Optional.of(ClassRewriter.rewrite(classFile, rewrites)) : Optional.empty();
    }

    /** Whether the class calls one of the JDK's clocks, or refers to one. */
    public static boolean readsTheTime(byte[] classFile) {
        return NamedMethods.in(classFile).stream().anyMatch(method -> StandIns.ofClock(method) != null);
    }

    /** Such as {@code Instant::now}. */
    public static Set<String> clockReferences(byte[] classFile) {
        return ClockReferences.in(classFile);
    }

    private static boolean isRewritten(MethodName method, Set<Rewrite> rewrites) {
        if (method.owner().isEmpty()) {
            // The constants are inlined, so this loads no visitor.
            return rewrites.contains(Rewrite.SERIALIZABLE_CALLBACKS)
                    && (method.descriptor().endsWith(SerializableCallbacks.TASK)
                            || method.descriptor().endsWith(SerializableCallbacks.LISTENER));
        }
        return (rewrites.contains(Rewrite.HARMFUL_CALLS) && mayBeHarmful(method))
                || (rewrites.contains(Rewrite.TIME_AND_CHANCE)
                        && (StandIns.of(method) != null || StandIns.ofLastArgument(method) != null))
                || (rewrites.contains(Rewrite.UNRECORDED_CALLS)
                        && (UnrecordedUses.of(method) != null || UnrecordedUses.testOf(method) != null));
    }

    /** Takes in all that {@link CallRedirector} replaces. */
    private static boolean mayBeHarmful(MethodName method) {
        String name = method.name();
        return switch (method.owner()) {
            case "java/lang/System" -> name.equals("exit") || name.equals("console");
            case "java/lang/Runtime" -> name.equals("exit") || name.equals("halt");
            case "java/lang/Class" -> name.equals("forName");
            case "java/util/ServiceLoader" -> name.equals("load");
            case "java/sql/DriverManager" -> true;
            case "org/osgi/framework/Bundle", "org/osgi/framework/BundleContext" -> name.equals("getDataFile");
            default -> false;
        };
    }
}
