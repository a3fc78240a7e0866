package org.simsa.settings.catalogue;

import java.time.Duration;
import java.util.List;
import org.simsa.spi.settings.Setting;
import org.simsa.spi.settings.Values;

/** What each student of a class may use. A changed limit on a JVM applies from that JVM's next start. */
public final class ClassSettings {

    public static final Setting<String> SANDBOX = Setting.of(
            "class.sandbox",
            "required",
            Values.oneOf("required", "off"),
            "With required, pushes are taken only where bubblewrap works. With off, students' code has all the rights of the server's user.");
    public static final Setting<Integer> AWAKE = Setting.of(
            "class.awake",
            "0",
            Values.number(0, 1000),
            "The most students' JVMs that run at a time; the others sleep. With 0, as many as half of the machine's memory holds.");
    public static final Setting<Long> HEAP =
            Setting.of("class.heap", "64MiB", Values.size("16MiB", "16GiB"), "The heap of each student's JVM.");
    public static final Setting<Integer> CPU = Setting.of(
            "class.cpu",
            "25",
            Values.number(1, 6400),
            "The percentage of one core that a student's JVM may use on average.");
    public static final Setting<Duration> CPU_BURST = Setting.of(
            "class.cpu-burst",
            "10s",
            Values.time("1s"),
            "How much processor time a student's JVM may use beyond class.cpu before it is restarted.");
    public static final Setting<Integer> THREADS = Setting.of(
            "class.threads",
            "128",
            Values.number(48, 10_000),
            "The most threads of a student's JVM, of which it needs about 20 itself and 4 for each module.");
    public static final Setting<Long> DISK = Setting.of(
            "class.disk",
            "16MiB",
            Values.size("1MiB", "16GiB"),
            "The size of /tmp, the one folder that sandboxed code can write to. It is kept in memory.");
    public static final Setting<Long> STORE = Setting.of(
            "class.store",
            "2MiB",
            Values.size("1KiB", "32MiB"),
            "How much one project may store, its kept fields included.");
    public static final Setting<Integer> PROJECTS =
            Setting.of("class.projects", "10", Values.number(1, 100), "The most projects of one student.");
    public static final Setting<Long> PROJECT_SIZE = Setting.of(
            "class.project-size",
            "4MiB",
            Values.size("1KiB", "12MiB"),
            "The most that the files of one push may hold.");
    public static final Setting<List<String>> LIBRARIES = Setting.of(
            "class.libraries",
            "",
            Values.listOf(ClassSettings::library),
            "What //DEPS in pushed code may name: a comma list of group:artifact:version, or of group:artifact for any version.");

    static final List<Setting<?>> ALL =
            List.of(SANDBOX, AWAKE, HEAP, CPU, CPU_BURST, THREADS, DISK, STORE, PROJECTS, PROJECT_SIZE, LIBRARIES);

    private ClassSettings() {}

    private static String library(String text) {
        if (text.matches("[\\w.+-]+(:[\\w.+-]+){1,3}(@pom|@fatjar)?")) {
            return text;
        }
        throw new IllegalArgumentException("a comma list of group:artifact or group:artifact:version");
    }
}
