package org.simsa.classroom.students;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import org.simsa.api.StoreException;
import org.simsa.classroom.data.StudentLog;
import org.simsa.classroom.files.ClassFailure;
import org.simsa.classroom.process.ModuleBuild;
import org.simsa.spi.Names;
import org.slf4j.LoggerFactory;

/**
 * What the objects that serve one student share.
 *
 * @param projects by their folded names
 * @param builds the folder for the student's compiled code
 */
record StudentParts(
        String name,
        Map<String, Project> projects,
        StudentLog log,
        Path builds,
        StudentTurns turns,
        ClassServices services) {
    String listedName(String module) {
        return Project.listedName(name, module);
    }

    Optional<Project> withModule(String listed) {
        return projects.values().stream()
                .filter(project ->
                        !listed.isEmpty() && Names.fold(project.module()).equals(Names.fold(listed)))
                .findFirst();
    }

    /** The builds whose packages this project may use. */
    List<ModuleBuild> neighboursOf(Project project) throws IOException {
        List<ModuleBuild> neighbours = new ArrayList<>();
        for (Project other : projects.values()) {
            if (!other.equals(project) && other.facts().exports() && (other.isRunning() || other.canWake())) {
                other.build().ifPresent(neighbours::add);
            }
        }
        return neighbours;
    }

    /** The current version's build, which is compiled only if the database has none that can be used. */
    ModuleBuild buildOf(Project project) throws IOException {
        Optional<ModuleBuild> stored = project.build();
        return stored.isPresent() ? stored.get() : rebuild(project);
    }

    ModuleBuild rebuild(Project project) throws IOException {
        ModuleBuild build = services.compilers()
                .compile(project.stored, project.stored.description().current(), neighboursOf(project), builds);
        project.change(() -> project.stored.rebuilt(build.facts(), build.jars()), build);
        return build;
    }

    /** Compiles those that have no usable build. A failure is left for their next start to report. */
    void compileMissing(Predicate<Project> chosen) {
        // One that has failed may only lack the packages of one that is compiled after it.
        for (boolean again = true; again; ) {
            again = false;
            for (Project project : projects.values()) {
                try {
                    if (chosen.test(project)
                            && project.canWake()
                            && !project.facts().isUsable()) {
                        again |= rebuild(project).facts().exports();
                    }
                } catch (IOException | ClassFailure | StoreException e) {
                    LoggerFactory.getLogger("org.simsa.class")
                            .debug("{} of {} does not compile now", project.name(), name, e);
                }
            }
        }
    }
}
