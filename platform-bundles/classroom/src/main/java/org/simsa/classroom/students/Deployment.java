package org.simsa.classroom.students;

import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.simsa.api.StoreException;
import org.simsa.classroom.data.ProjectDescription;
import org.simsa.classroom.data.StoredProject;
import org.simsa.classroom.files.ClassFailure;
import org.simsa.classroom.files.PushedFiles;
import org.simsa.classroom.process.ModuleBuild;
import org.simsa.spi.Names;
import org.simsa.spi.Printable;
import org.simsa.spi.admin.StatePolicy;

/** Takes a push or a rollback of one project from its files to a module that serves. For the student's turn. */
record Deployment(StudentParts student, StudentRuntime runtime, Project project, StatePolicy policy) {

    /**
     * Returns when the files are the current version: serving, or stored until there is a JVM for them.
     *
     * @param time when the server received them
     * @throws ClassFailure if they are refused
     */
    void push(PushedFiles files, Instant time) throws IOException {
        compileOthers();
        ModuleBuild build;
        try {
            build = checked(
                    student.services().compilers().compile(files, student.neighboursOf(project), student.builds()));
        } catch (ClassFailure failure) {
            boolean wasMeantForAnother = failure.details().containsKey("project")
                    && project.stored.description().current() == 0;
            if (failure.isOfCode() && !wasMeantForAnother) {
                project.stored.refuse(files, time, failure.sentence());
                logRefusal(failure);
            }
            throw failure;
        }
        try {
            ProjectDescription accepted = project.stored.accept(files, time, build.facts(), build.jars());
            start(accepted, build, failure -> {
                project.stored.takeBack(accepted, failure.sentence());
                logRefusal(failure);
            });
        } finally {
            project.discardUnlessUsed(build);
        }
    }

    private void logRefusal(ClassFailure failure) {
        student.log().add(project.module(), "The push of " + project.name() + " was refused. " + failure.sentence());
    }

    /** As {@link #push}, for a stored version. */
    void select(long version) throws IOException {
        compileOthers();
        Optional<ModuleBuild> stored = version == project.stored.description().current() && project.failedStarts == 0
                ? project.build()
                : Optional.empty();
        ModuleBuild build = checked(
                stored.isPresent()
                        ? stored.get()
                        : student.services()
                                .compilers()
                                .compile(project.stored, version, student.neighboursOf(project), student.builds()));
        try {
            ProjectDescription selected = project.stored.select(version, build.facts(), build.jars());
            start(selected, build, failure -> project.stored.unselect(selected));
        } finally {
            project.discardUnlessUsed(build);
        }
    }

    /** This one may need the packages of a project that has not been compiled since it was moved into the database. */
    private void compileOthers() {
        student.compileMissing(other -> !other.equals(project));
    }

    private ModuleBuild checked(ModuleBuild build) {
        String module = student.listedName(build.facts().module());
        Optional<ClassFailure> failure = Names.problemWithName(module)
                .filter(rule -> !module.isEmpty())
                .map(rule -> ClassFailure.ofCode(
                        "With your prefix the module is named " + Printable.of(module) + ", and a name " + rule + "."))
                .or(() -> student.withModule(module)
                        .filter(other -> !other.equals(project))
                        .map(other -> new ClassFailure(
                                422,
                                "Your project " + other.name() + " has a module " + Printable.of(module)
                                        + " already. Push to that project, or change the name in @ModuleInfo.",
                                Map.of("errors", List.of(), "project", other.name()))));
        if (failure.isPresent()) {
            project.discardUnlessUsed(build);
            throw failure.get();
        }
        return build;
    }

    /** @param next as the database has it already */
    private void start(ProjectDescription next, ModuleBuild build, Consumer<ClassFailure> undo) {
        long mostBytes = student.services().mostVersionBytes();
        student.projects().put(Names.fold(project.name()), project);
        Optional<Map<String, String>> types = replace(next, build, undo);
        String version = "Version " + next.current() + " of " + project.name();
        if (types.isPresent()) {
            project.change(() -> project.stored.served(next, types.get(), mostBytes), build);
            student.log().add(project.module(), version + " is live.");
            if (build.facts().needsFramework()) {
                retryOthers();
            }
            runtime.revive(AwakeStudents.Need.NONE);
        } else {
            project.change(() -> project.stored.postponed(next, mostBytes), build);
            project.problem = "";
            project.failedStarts = 0;
            project.disconnected = false;
            student.log()
                    .add(
                            project.module(),
                            version + " is stored. It starts when "
                                    + (student.turns().isClosed()
                                            ? "the server does."
                                            : "there is room: every awake JVM is in use (class.awake)."));
            runtime.sleep().list();
        }
    }

    /** As {@link StudentRuntime#replace}. */
    private Optional<Map<String, String>> replace(
            ProjectDescription next, ModuleBuild build, Consumer<ClassFailure> undo) {
        try {
            return runtime.replace(project, next, build, policy);
        } catch (IOException | ClassFailure | StoreException e) {
            if (student.turns().isClosed()) {
                // A start that the server's stop has cut short says nothing of the code, which the next start tries.
                return Optional.empty();
            }
            ClassFailure failure = ClassFailure.of(e);
            undo.accept(failure);
            runtime.revive(AwakeStudents.Need.NONE);
            throw failure;
        }
    }

    /** They may have been waiting for this one's packages or services. */
    private void retryOthers() {
        for (Project other : student.projects().values()) {
            other.failedStarts = 0;
            if (!other.stored.description().stopped()) {
                new Deployment(student, runtime, other, StatePolicy.KEEP_UNLESS_STUCK).retryRefused();
            }
        }
    }

    /** Returns whether the project had a refused push, which is its current version now. */
    boolean retryRefused() {
        try {
            Optional<StoredProject.Push> refused =
                    project.stored.description().refusal().isEmpty() ? Optional.empty() : project.stored.refused();
            if (refused.isPresent()) {
                push(refused.get().files(), refused.get().time());
            }
            return refused.isPresent();
        } catch (IOException | ClassFailure | StoreException refusedAgain) {
            return false;
        }
    }
}
