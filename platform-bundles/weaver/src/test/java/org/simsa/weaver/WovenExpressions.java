package org.simsa.weaver;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.Callable;
import org.simsa.harness.JarBuilder;
import org.simsa.spi.replay.TimeAndChance;

/** Compiles expressions, each into a class of its own, so that each must be found by the weaver's first look too. */
final class WovenExpressions {
    static final Instant TIME = Instant.parse("2001-02-03T04:05:06.789123Z");

    private final List<String> expressions;
    private final Map<String, byte[]> classes;

    /** @param members what the expressions may use. One that starts with a brace is a method's body. */
    WovenExpressions(String members, List<String> expressions) {
        this.expressions = expressions;
        StringBuilder source = new StringBuilder("""
                import java.io.*; import java.net.*; import java.nio.file.*; import java.time.*; import java.time.chrono.*;
                import java.util.*; import java.util.concurrent.*; import java.util.function.*; import java.util.random.*;
                import java.util.stream.*; import java.security.SecureRandom;
                public class Cases {
                  static <T> T get(Supplier<T> made) { return made.get(); }
                  static <A, T> T apply(Function<A, T> made, A argument) { return made.apply(argument); }
                """).append(members);
        for (int i = 0; i < expressions.size(); i++) {
            String code = expressions.get(i);
            source.append(
                    "public static class Case%d implements Callable<Object> { public Object call() throws Exception %s }\n"
                            .formatted(i, code.startsWith("{") ? code : "{ return " + code + "; }"));
        }
        classes = new JarBuilder(source + "}").files();
    }

    ClassLoader loader(Set<Rewrite> rewrites) {
        return loader(classes, rewrites);
    }

    static ClassLoader loader(Map<String, byte[]> classes, Set<Rewrite> rewrites) {
        return new ClassLoader(WovenExpressions.class.getClassLoader()) {
            @Override
            protected Class<?> findClass(String name) throws ClassNotFoundException {
                byte[] original = classes.get(name + ".class");
                if (original == null) {
                    throw new ClassNotFoundException(name);
                }
                byte[] woven = ClassWeaver.weave(original, rewrites).orElse(original);
                return defineClass(name, woven, 0, woven.length);
            }
        };
    }

    /** @param source null for none */
    Object run(String expression, ClassLoader loader, TimeAndChance source) throws Exception {
        return run(loader.loadClass("Cases$Case" + expressions.indexOf(expression)), source);
    }

    static Object run(Class<?> callable, TimeAndChance source) throws Exception {
        TimeAndChance before = TimeAndChance.use(source);
        try {
            return ((Callable<?>) callable.getConstructor().newInstance()).call();
        } finally {
            TimeAndChance.use(before);
        }
    }

    /** Stands still at {@link #TIME}, and notes what it is asked and told. */
    static class Source extends TimeAndChance {
        final List<String> calls = new ArrayList<>();
        private final Random random;

        Source(Random random) {
            this.random = random;
        }

        Source(long seed) {
            this(new Random(seed));
        }

        @Override
        public Instant instant() {
            calls.add("instant");
            return TIME;
        }

        @Override
        public long millis() {
            calls.add("millis");
            return TIME.toEpochMilli();
        }

        @Override
        public long nanoTime() {
            calls.add("nanoTime");
            return 42;
        }

        @Override
        public Random random() {
            return random;
        }

        @Override
        public void cannotReplay(String what) {
            calls.add(what);
        }
    }
}
