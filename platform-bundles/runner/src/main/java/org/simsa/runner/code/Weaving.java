package org.simsa.runner.code;

import java.util.Set;
import org.simsa.weaver.Rewrite;

/** How a module's classes are rewritten as they load. Its own are those of the first entry of its class path. */
public enum Weaving {
    /** As in {@code deploy/}. */
    SERVER(Rewrite.SERVED, Rewrite.LIBRARY),
    /** For {@code simsa run}, where it may end its JVM. Its own classes are those of the entry that holds its class. */
    LOCAL_RUN(Rewrite.REPLAYABLE, Set.of()),
    /** As on a server, and {@code GivenUpCode} can end its own classes. */
    CHECK(Rewrite.CHECKED, Rewrite.LIBRARY);

    private final Set<Rewrite> ofOwnCode;
    private final Set<Rewrite> ofLibraries;

    Weaving(Set<Rewrite> ofOwnCode, Set<Rewrite> ofLibraries) {
        this.ofOwnCode = ofOwnCode;
        this.ofLibraries = ofLibraries;
    }

    Set<Rewrite> rewrites(boolean ownCode) {
        return ownCode ? ofOwnCode : ofLibraries;
    }
}
