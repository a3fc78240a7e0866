package org.simsa.launcher.run;

import java.util.Map;

/** The log of a JVM that hosts modules without OSGi. It goes to standard error. */
public final class RunnerLog {

    private RunnerLog() {}

    /** A check's result says what went wrong, so the host itself says nothing. */
    public static void configureForChecks(String level) {
        System.getProperties().putIfAbsent("org.slf4j.simpleLogger.log.org.simsa.module", "off");
        configure(level);
    }

    /** @param level of what modules write themselves */
    static void configure(String level) {
        Map.of(
                        "defaultLogLevel",
                        "warn",
                        "log.org.simsa.written.by.module",
                        level,
                        "log.org.simsa.module",
                        "info",
                        "log.org.simsa.deploy",
                        "info",
                        "showThreadName",
                        "false",
                        "showLogName",
                        "false")
                .forEach((key, value) -> System.getProperties().putIfAbsent("org.slf4j.simpleLogger." + key, value));
    }
}
