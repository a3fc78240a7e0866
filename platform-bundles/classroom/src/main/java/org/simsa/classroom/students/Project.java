package org.simsa.classroom.students;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.simsa.carrier.orders.HostReports;
import org.simsa.classroom.data.BuildFacts;
import org.simsa.classroom.data.ProjectDescription;
import org.simsa.classroom.data.StoredProject;
import org.simsa.classroom.process.ModuleBuild;
import org.simsa.classroom.process.StudentJvm;
import org.simsa.spi.Names;
import org.simsa.spi.Printable;
import org.simsa.spi.admin.ModuleStatus;

/** A project, and what its module is doing. Its student's turn changes it; any thread may read it. */
final class Project {
    static final int MOST_FAILED_STARTS = 3;

    final StoredProject stored;

    /** The JVM that it last started in, until that is stopped on purpose. */
    volatile @Nullable StudentJvm jvm;

    /** Why it does not run, though it should. */
    volatile String problem = "";

    /** The administrator has ended its module, which therefore does not wake. */
    volatile boolean disconnected;

    volatile int failedStarts;

    private final String student;
    private final Path builds;

    /** The current version's, from the time that it is first needed in this run of the server. */
    private @Nullable ModuleBuild build;

    /** @param builds the student's folder for compiled code */
    Project(StoredProject stored, String student, Path builds) {
        this.stored = stored;
        this.student = student;
        this.builds = builds;
    }

    /** As the server will list a student's module. */
    static String listedName(String student, String module) {
        return module.isEmpty() || Names.fold(module).startsWith(Names.fold(student) + ":")
                ? module
                : student + ":" + module;
    }

    String name() {
        return stored.description().name();
    }

    BuildFacts facts() {
        return stored.description().build();
    }

    /** The listed name; empty if it holds none. */
    String module() {
        return listedName(student, facts().module());
    }

    /** Copies the current version's jars from the database, unless they are on disk. Empty if it must be compiled. */
    synchronized Optional<ModuleBuild> build() throws IOException {
        ProjectDescription now = stored.description();
        if (build == null && now.build().isUsable()) {
            build = ModuleBuild.write(now.build(), number -> stored.jar(now.current(), number), builds)
                    .orElse(null);
        }
        return Optional.ofNullable(build);
    }

    /** Changes the description and the build together, and deletes the jars of the build before. */
    synchronized void change(Runnable description, @Nullable ModuleBuild next) {
        description.run();
        if (build != null && !build.equals(next)) {
            build.discard();
        }
        build = next;
    }

    /** For a build that may be {@link #build} itself. */
    synchronized void discardUnlessUsed(ModuleBuild other) {
        if (!other.equals(build)) {
            other.discard();
        }
    }

    boolean isRunning() {
        StudentJvm current = jvm;
        return current != null && current.isAlive();
    }

    /** Whether its module was stopped for a fault, while its JVM goes on. */
    boolean hasEnded() {
        return has(HostReports.Ailment.ENDED);
    }

    boolean has(HostReports.Ailment kind) {
        return trouble().filter(trouble -> trouble.kind() == kind).isPresent();
    }

    private Optional<HostReports.Trouble> trouble() {
        return Optional.ofNullable(jvm).filter(StudentJvm::isAlive).flatMap(current -> current.trouble(name()));
    }

    boolean shouldRun() {
        return stored.description().current() > 0 && !stored.description().stopped() && !disconnected;
    }

    /** Whether it has a try left, and so stays listed while its student is asleep. */
    boolean canWake() {
        return shouldRun() && failedStarts < MOST_FAILED_STARTS;
    }

    /** Why the state of its running module is not stored, or not sent. */
    Optional<String> stateProblem() {
        return trouble()
                .filter(trouble -> trouble.kind() == HostReports.Ailment.STATE)
                .map(trouble -> "in the project " + name() + ", " + Printable.of(trouble.sentence()));
    }

    /** @param wakeProblem why a sleeping student's module has not woken lately, or empty */
    ProjectRow row(List<ModuleStatus> listed, boolean studentAsleep, String wakeProblem) {
        ProjectDescription saved = stored.description();
        StudentJvm current = jvm;
        boolean asleep = studentAsleep && canWake();
        ProjectRow.Activity state;
        String sentence = saved.refusal().isEmpty() ? "" : "The last push was refused. " + saved.refusal();
        if (saved.stopped()) {
            state = ProjectRow.Activity.STOPPED;
        } else if (disconnected || has(HostReports.Ailment.DISCONNECTED)) {
            state = ProjectRow.Activity.STOPPED;
            sentence = "The server has disconnected it. A push starts it again.";
        } else if (current != null && current.isAlive()) {
            HostReports.Trouble trouble =
                    trouble().orElse(new HostReports.Trouble(HostReports.Ailment.STATE, sentence));
            state = switch (trouble.kind()) {
                case STUCK -> ProjectRow.Activity.STUCK;
                case DISCONNECTED -> ProjectRow.Activity.STOPPED;
                case WAITING, ENDED -> ProjectRow.Activity.FAILING;
                case STATE -> ProjectRow.Activity.LIVE;
            };
            sentence = trouble.sentence();
        } else if (asleep && problem.isEmpty()) {
            state = saved.isUntried() ? ProjectRow.Activity.STARTING : ProjectRow.Activity.LIVE;
            sentence = (wakeProblem + " " + sentence).strip();
        } else {
            sentence = current != null
                    ? "Your JVM " + current.ended().getNow("has ended") + "."
                    : problem.isEmpty() ? sentence : problem;
            boolean failing = current != null || !problem.isEmpty() || (saved.current() == 0 && !sentence.isEmpty());
            state = failing ? ProjectRow.Activity.FAILING : ProjectRow.Activity.STARTING;
        }
        String module = module();
        int clients = listed.stream()
                .filter(each -> each.name().equalsIgnoreCase(module))
                .mapToInt(ModuleStatus::clients)
                .sum();
        return new ProjectRow(
                saved.name(),
                module,
                state,
                sentence,
                clients,
                hasPage(),
                saved.current(),
                !saved.refusal().isEmpty(),
                asleep);
    }

    /** A page needs no JVM. */
    boolean hasPage() {
        return facts().hasPage() && (isRunning() || (jvm == null && canWake() && problem.isEmpty()));
    }
}
