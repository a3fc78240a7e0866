package org.simsa.classroom.data;

import java.util.Map;

/**
 * What is known of a compiled version without its jars.
 *
 * @param module as in {@code @ModuleInfo}; empty for a library or a service
 * @param exports whether the student's other projects can use its packages
 * @param jars how many it has: its bundle, and then its libraries. 0 if it is yet to be compiled
 * @param java the release of Java that compiled it
 * @param types the type of each module that it registers, by name
 */
public record BuildFacts(
        String module,
        String className,
        boolean needsFramework,
        boolean exports,
        boolean hasPage,
        int jars,
        int java,
        Map<String, String> types) {

    /** For a version of which only the module's name is known. */
    static BuildFacts uncompiled(String module) {
        return new BuildFacts(
                module, "", false, false, false, 0, 0, module.isEmpty() ? Map.of() : Map.of(module, "SERVICE"));
    }

    /** Whether its jars can run on this server. */
    public boolean isUsable() {
        return jars > 0 && java <= Runtime.version().feature();
    }

    BuildFacts withTypes(Map<String, String> found) {
        return new BuildFacts(module, className, needsFramework, exports, hasPage, jars, java, found);
    }

    BuildFacts withoutJars() {
        return new BuildFacts(module, className, needsFramework, exports, hasPage, 0, java, types);
    }

    public BuildFacts withPage(boolean found) {
        return new BuildFacts(module, className, needsFramework, exports, found, jars, java, types);
    }
}
