package org.simsa.classroom.students;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.simsa.carrier.orders.HostReports;
import org.simsa.classroom.files.ProjectFolder;
import org.simsa.classroom.process.ModuleBuild;
import org.simsa.classroom.process.StudentJvm;
import org.simsa.spi.Printable;
import org.simsa.spi.admin.ModuleStatus;

/** A project's files, and what its module is doing. Its student's thread changes it; any may read it. */
final class Project {

    final ProjectFolder folder;

    /** The current version's, once that has been compiled in this run of the server. */
    volatile @Nullable ModuleBuild build;

    volatile boolean hasPage;

    /** The JVM that it last started in. */
    volatile @Nullable StudentJvm jvm;

    /** Why it does not run, though it should. */
    volatile String problem = "";

    int failedStarts;

    Project(ProjectFolder folder) {
        this.folder = folder;
    }

    String name() {
        return folder.description().name();
    }

    String module() {
        return folder.description().module();
    }

    boolean isRunning() {
        StudentJvm current = jvm;
        return current != null && current.isAlive();
    }

    /** Whether its module was stopped for a fault, while its JVM goes on. */
    boolean hasEnded() {
        return trouble()
                .filter(trouble -> trouble.kind() == HostReports.Ailment.ENDED)
                .isPresent();
    }

    private Optional<HostReports.Trouble> trouble() {
        return Optional.ofNullable(jvm).filter(StudentJvm::isAlive).flatMap(current -> current.trouble(name()));
    }

    boolean shouldRun() {
        return folder.description().current() > 0 && !folder.description().stopped();
    }

    /** Why the state of its running module is not stored, or not sent. */
    Optional<String> stateProblem() {
        return trouble()
                .filter(trouble -> trouble.kind() == HostReports.Ailment.STATE)
                .map(trouble -> "in the project " + name() + ", " + Printable.of(trouble.sentence()));
    }

    ProjectRow row(List<ModuleStatus> listed) {
        ProjectFolder.Description saved = folder.description();
        StudentJvm current = jvm;
        ProjectRow.Activity state;
        String sentence = saved.refusal().isEmpty() ? "" : "The last push was refused. " + saved.refusal();
        if (saved.stopped()) {
            state = ProjectRow.Activity.STOPPED;
        } else if (current != null && current.isAlive()) {
            HostReports.Trouble trouble =
                    trouble().orElse(new HostReports.Trouble(HostReports.Ailment.STATE, sentence));
            state = switch (trouble.kind()) {
                case STUCK -> ProjectRow.Activity.STUCK;
                case DISCONNECTED -> ProjectRow.Activity.STOPPED;
                case WAITING, ENDED -> ProjectRow.Activity.FAILING;
                case STATE -> ProjectRow.Activity.LIVE;
            };
            sentence = state == ProjectRow.Activity.STOPPED
                    ? "The server has disconnected it. A push starts it again."
                    : trouble.sentence();
        } else {
            sentence = current != null
                    ? "Your JVM " + current.ended().getNow("has ended") + "."
                    : problem.isEmpty() ? sentence : problem;
            boolean failing = current != null || !problem.isEmpty() || (saved.current() == 0 && !sentence.isEmpty());
            state = failing ? ProjectRow.Activity.FAILING : ProjectRow.Activity.STARTING;
        }
        int clients = listed.stream()
                .filter(module -> module.name().equalsIgnoreCase(saved.module()))
                .mapToInt(ModuleStatus::clients)
                .sum();
        return new ProjectRow(
                saved.name(),
                saved.module(),
                state,
                sentence,
                clients,
                hasPage && isRunning(),
                saved.current(),
                !saved.refusal().isEmpty());
    }
}
