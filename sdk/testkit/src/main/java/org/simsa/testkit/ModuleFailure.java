package org.simsa.testkit;

import org.jspecify.annotations.Nullable;

/** A module threw, declined to start or did not finish. What it threw is the cause. */
public final class ModuleFailure extends AssertionError {
    private static final long serialVersionUID = 1L;

    ModuleFailure(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
