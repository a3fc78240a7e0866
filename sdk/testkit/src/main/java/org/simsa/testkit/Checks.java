package org.simsa.testkit;

import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.simsa.api.ModuleInfo;
import org.simsa.api.SimsaModule;
import org.simsa.core.checkfile.Check;
import org.simsa.core.checkfile.CheckFiles;
import org.simsa.core.checks.CheckResult;
import org.simsa.core.checks.CheckRunner;
import org.simsa.spi.catalogue.HostingSettings;
import org.simsa.testkit.clock.CheckedCode;

/**
 * Runs {@code .check} files and recordings from a test, as {@code simsa test} does. A debugger stops in the module as usual.
 *
 * <pre>{@code
 * Checks.run(Quiz.class, Path.of("Quiz.check"));
 * }</pre>
 *
 * @since 1.2
 */
public final class Checks {
    /** One check of a file, which has not run yet. It can become a dynamic test of JUnit's. */
    public static final class Case {
        private final CheckRunner runner;
        private final Check check;

        private Case(CheckRunner runner, Check check) {
            this.runner = runner;
            this.check = check;
        }

        /** Its title, or else its file and line. */
        public String title() {
            return check.title().isEmpty() ? check.file() + ":" + check.line() : check.title();
        }

        /** @throws ModuleFailure with what {@code simsa test} prints, unless it passes */
        public void run() {
            CheckResult result = runner.run(check);
            if (!result.passed()) {
                throw new ModuleFailure(String.join("\n", result.describe()), null);
            }
        }
    }

    private Checks() {}

    /**
     * Runs all the checks of a file. Each gets the module's classes loaded anew.
     *
     * @throws ModuleFailure with every failure, unless all pass
     */
    public static void run(Class<? extends SimsaModule> module, Path file) {
        List<String> failures = new ArrayList<>();
        for (Case check : in(module, file)) {
            try {
                check.run();
            } catch (ModuleFailure failure) {
                failures.add(String.valueOf(failure.getMessage()));
            }
        }
        if (!failures.isEmpty()) {
            throw new ModuleFailure(String.join("\n", failures), null);
        }
    }

    /** The checks of a file. One that cannot be read gives a check that fails. */
    public static List<Case> in(Class<? extends SimsaModule> module, Path file) {
        if (!module.isAnnotationPresent(ModuleInfo.class)) {
            throw new ModuleFailure(module.getName() + " lacks @ModuleInfo(name = \"...\").", null);
        }
        // A breakpoint may hold the module for any time.
        boolean debugged = ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
                .anyMatch(option -> option.contains("jdwp"));
        Map<String, String> settings = debugged
                ? Map.of(HostingSettings.CALLBACK_TIME.key(), "1d", HostingSettings.START_TIME.key(), "1d")
                : Map.of();
        CheckRunner runner = new CheckRunner(() -> CheckedCode.load(module), settings);
        return CheckFiles.read(file).stream()
                .map(check -> new Case(runner, check))
                .toList();
    }
}
