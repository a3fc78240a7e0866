package org.simsa.testkit.clock;

import java.io.IOException;
import java.io.InputStream;
import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.Instrumentation;
import java.security.CodeSource;
import java.security.ProtectionDomain;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.simsa.weaver.ClassWeaver;
import org.simsa.weaver.Rewrite;

/** Finds a module's classes that read the time, and has the JVM replace their code. The classes stay the same objects. */
final class ClockWeaver implements ClassFileTransformer {
    private static final System.Logger LOG = System.getLogger("org.simsa.testkit");
    private static final int CLASS_CONSTANT = 7;
    private static final Set<Class<?>> SEEN = Collections.newSetFromMap(new WeakHashMap<>());
    private static final Set<Class<?>> WOVEN =
            Collections.synchronizedSet(Collections.newSetFromMap(new WeakHashMap<>()));

    private static @Nullable Instrumentation instrumentation;

    private ClockWeaver() {}

    /** A failure is only logged: the test may well not depend on the time that its module reads. */
    static synchronized void weave(Class<?> module) {
        Set<CodeSource> homes = new HashSet<>();
        for (Class<?> type = module; type != null; type = type.getSuperclass()) {
            homes.add(type.getProtectionDomain().getCodeSource());
        }
        Queue<Class<?>> waiting = new ArrayDeque<>(List.of(module));
        while (!waiting.isEmpty()) {
            Class<?> type = waiting.remove();
            if (type.getClassLoader() != null
                    && homes.contains(type.getProtectionDomain().getCodeSource())
                    && SEEN.add(type)) {
                try {
                    weaveOne(type, waiting);
                } catch (Exception | LinkageError e) {
                    LOG.log(
                            System.Logger.Level.WARNING,
                            "advance() moves timers, but not the time that " + type.getName() + " reads: "
                                    + (e instanceof IOException ? e.getMessage() : e));
                }
            }
        }
    }

    private static void weaveOne(Class<?> type, Queue<Class<?>> used) throws Exception {
        byte[] code = classFile(type);
        List<String> names = classesNamedIn(new ClassReader(code));
        if (names.stream().anyMatch(name -> name.matches("org\\.simsa\\.testkit\\.Test(Server|Module|Client)"))) {
            return;
        }
        for (String name : names) {
            try {
                used.add(Class.forName(name, false, type.getClassLoader()));
            } catch (ClassNotFoundException | LinkageError absent) {
                // Then the module cannot use it either.
            }
        }
        if (CheckedCode.holds(type)) {
            return;
        }
        for (String reference : ClassWeaver.clockReferences(code)) {
            LOG.log(
                    System.Logger.Level.WARNING,
                    "advance() does not move " + reference + " in " + type.getName()
                            + " if that is made before the first advance(). Write it as a lambda.");
        }
        if (ClassWeaver.readsTheTime(code)) {
            if (instrumentation == null) {
                instrumentation = ClockAgent.attach();
                instrumentation.addTransformer(new ClockWeaver(), true);
            }
            WOVEN.add(type);
            instrumentation.retransformClasses(type);
        }
    }

    static byte[] classFile(Class<?> type) throws IOException {
        try (InputStream in = type.getResourceAsStream("/" + type.getName().replace('.', '/') + ".class")) {
            if (in == null) {
                throw new IOException("its class loader gives no class file");
            }
            return in.readAllBytes();
        }
    }

    private static List<String> classesNamedIn(ClassReader code) {
        char[] buffer = new char[code.getMaxStringLength()];
        return IntStream.range(1, code.getItemCount())
                .map(code::getItem)
                .filter(offset -> offset > 0 && code.readByte(offset - 1) == CLASS_CONSTANT)
                .mapToObj(offset -> code.readUTF8(offset, buffer).replace('/', '.'))
                .filter(name -> !name.startsWith("["))
                .toList();
    }

    @Override
    public byte @Nullable [] transform(
            ClassLoader loader, String name, @Nullable Class<?> loaded, ProtectionDomain domain, byte[] code) {
        return loaded != null && WOVEN.contains(loaded)
                ? ClassWeaver.weave(code, Set.of(Rewrite.TIME_AND_CHANCE)).orElse(null)
                : null;
    }
}
