package org.simsa.carrier.orders;

import java.util.List;
import java.util.Map;

/** What the server asks of a JVM that compiles pushes. */
public interface CompilerOrders {
    record CompileError(String file, long line, String message) {}

    /**
     * @param sentence empty if the push has compiled
     * @param wanted the {@code //DEPS} with whose jars to ask again
     */
    record CompileFailure(String sentence, List<CompileError> errors, List<String> wanted) {}

    /**
     * @param module as in {@code @ModuleInfo}; empty, as the type and the class's name are, if it holds none
     * @param exports whether the student's other projects can use its packages
     * @param jars its bundle, and then the libraries that are packed into that
     */
    record Compiled(
            CompileFailure failure,
            String module,
            String type,
            String className,
            boolean needsFramework,
            boolean exports,
            List<byte[]> jars) {}

    /** Returns when the JVM is up. */
    void hello();

    /**
     * @param neighbours the bundles of the student's other projects that export packages
     * @param mostBytes how large the jars of the result may be together
     */
    Compiled compile(Map<String, byte[]> files, List<byte[]> libraries, List<byte[]> neighbours, long mostBytes);
}
