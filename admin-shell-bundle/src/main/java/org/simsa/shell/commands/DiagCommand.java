package org.simsa.shell.commands;

import java.util.List;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.simsa.console.Command;
import org.simsa.console.Console;
import org.simsa.console.Table;
import org.simsa.shell.health.ServerHealth;
import org.simsa.spi.AdminException;
import org.simsa.spi.admin.HealthCheck;
import org.simsa.spi.admin.HealthReport;

/** {@code diag}. */
@Component
public final class DiagCommand implements Command {
    private static final String CHECK = "--check";

    @Reference
    private HealthReport health;

    @Override
    public Help help() {
        return new Help(
                "diag",
                "[--check] [--json]",
                "Says what is wrong with the files in deploy/, modules, ports, threads or the store.",
                "With --check it fails if anything is wrong, so 'simsa admin diag --check' exits with 1.");
    }

    @Override
    public void run(List<String> arguments, Console console) {
        boolean check = arguments.equals(List.of(CHECK));
        requireArguments(check ? List.of() : arguments, 0, 0);
        List<HealthCheck.Problem> problems = health.problems();
        if (console.wantsJson()) {
            Table table = new Table("kind", "name", "problem");
            problems.forEach(problem -> table.add(problem.kind(), problem.name(), problem.sentence()));
            console.print(table);
        } else if (problems.isEmpty()) {
            console.print("Everything in deploy/ is serving.");
        } else {
            problems.forEach(problem -> ServerHealth.sentence(problem.name(), problem.sentence())
                    .lines()
                    .forEach(console::print));
        }
        if (check && !problems.isEmpty()) {
            throw new AdminException("diag found " + Amounts.count(problems.size(), "problem") + ".");
        }
    }
}
