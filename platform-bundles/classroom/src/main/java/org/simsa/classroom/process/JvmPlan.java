package org.simsa.classroom.process;

import java.nio.file.Path;
import java.util.Map;

/**
 * A child JVM to start.
 *
 * @param role {@code student}, {@code compiler}, {@code trial} or {@code rehearsal}
 * @param disk the size of its {@code /tmp}
 * @param shared what it may read besides the JDK and the server's jars, by the path that it has in a sandbox
 * @param number tells the JVMs of one server apart
 */
record JvmPlan(String role, long heap, int threads, long disk, Map<String, Path> shared, int number) {

    /** What a JVM needs besides its heap, with room to spare. */
    private static final long BEYOND_HEAP = 256L << 20;

    long memory() {
        return heap + BEYOND_HEAP;
    }
}
