package org.simsa.classroom.students;

import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.simsa.classroom.data.ProjectStore;
import org.simsa.classroom.process.JvmOutput;
import org.simsa.classroom.process.StudentJvm;
import org.simsa.spi.AdminException;
import org.simsa.spi.Names;
import org.simsa.spi.settings.Settings;

/** What a student's JVM may do and know, and where the router's news of the student's modules goes. */
final class StudentRights implements StudentJvm.JvmOwner {
    private static final int MOST_CALLS = 100;

    private final StudentParts student;
    private final StudentSleep sleep;
    private final long sinceMillis = System.currentTimeMillis();

    /** The module that is being started, whose lines must be told from the others' already. */
    volatile String starting = "";

    StudentRights(StudentParts student, StudentSleep sleep) {
        this.student = student;
        this.sleep = sleep;
    }

    @Override
    public String owner() {
        return student.name();
    }

    @Override
    public boolean isPushed() {
        return true;
    }

    @Override
    public int mostCalls() {
        return MOST_CALLS;
    }

    @Override
    public String admit(String module) {
        String listed = student.listedName(module);
        String prefix = Names.fold(student.name()) + ":";
        long others = student.services().hosts().router().directory().modules().stream()
                .map(entry -> Names.fold(entry.name()))
                .filter(known -> known.startsWith(prefix) && !known.equals(Names.fold(listed)))
                .count();
        if (others >= student.services().mostModules()) {
            throw new AdminException(student.name() + " has all the modules that one student may have");
        }
        return listed;
    }

    @Override
    public void clientsChanged(boolean asleep) {
        sleep.noteUse();
        if (asleep) {
            sleep.wakeForClients();
        }
    }

    @Override
    public void unlisted(String name, boolean byAdministrator) {
        sleep.unlisted(name, byAdministrator);
    }

    @Override
    public Settings settings() {
        return student.services().settings();
    }

    @Override
    public Map<String, String> moduleSettings() {
        return student.services().settingsFor(student.name());
    }

    @Override
    public long listedSinceMillis() {
        return sinceMillis;
    }

    @Override
    public Path builds() {
        return student.builds();
    }

    @Override
    public Consumer<String> output() {
        return new JvmOutput(
                student.log(),
                () -> Stream.concat(
                                student.projects().values().stream()
                                        .map(project -> project.facts().module()),
                                Stream.of(starting))
                        .filter(module -> !module.isEmpty())
                        .collect(Collectors.toMap(module -> module, student::listedName, (one, same) -> one)));
    }

    @Override
    public Optional<ProjectStore> storeOf(String project) {
        return Optional.ofNullable(student.projects().get(Names.fold(project))).map(found -> found.stored.store());
    }
}
