package org.simsa.classroom.process;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/** Makes the command that runs a JVM with no network, no environment and no files but its own. */
final class Bubblewrap {

    static final String DISTRIBUTION = "/simsa";

    private static final List<String> SYSTEM = List.of("/usr/lib", "/usr/lib64", "/lib", "/lib64", "/etc/ld.so.cache");
    private static final int OPEN_FILES = 512;

    /** The kernel's limit is above ours, so that the server sees ours passed and can say so. */
    private static final int SPARE_THREADS = 16;

    /** User ids that no account has. Two servers on one machine start from different ones. */
    private final long firstUser = 1_900_000_000L + ProcessHandle.current().pid() % 2000 * 100_000;

    private final Map<String, Path> mounts = new LinkedHashMap<>();
    private final String bwrap = program("bwrap", "bubblewrap");
    private final String prlimit = program("prlimit", "util-linux");
    private final String nice = program("nice", "coreutils");
    private final boolean ownUser;

    /** @param ownUser gives each JVM a user id of its own. That needs root, whose threads the kernel would not limit. */
    Bubblewrap(Path distribution, boolean ownUser) throws IOException {
        this.ownUser = ownUser;
        Path jdk = Path.of(System.getProperty("java.home"));
        Stream.of(SYSTEM, List.of(jdk.toString(), prlimit), linkedFrom(jdk))
                .flatMap(List::stream)
                .distinct()
                .forEach(path -> mounts.put(path, Path.of(path)));
        for (String folder : List.of("lib", "bundles")) {
            mounts.put(DISTRIBUTION + "/" + folder, distribution.resolve(folder));
        }
    }

    /** Linux distributions keep a JDK's settings under /etc. */
    private static List<String> linkedFrom(Path jdk) throws IOException {
        List<String> targets = new ArrayList<>();
        try (Stream<Path> files = Files.walk(jdk, 5)) {
            for (Path link : files.filter(Files::isSymbolicLink).toList()) {
                Path target = link.resolveSibling(Files.readSymbolicLink(link)).normalize();
                boolean isNeeded =
                        jdk.relativize(link).toString().matches("(conf|lib)(?!.*(management|cacerts|src\\.zip)).*");
                if (isNeeded && !target.startsWith(jdk) && SYSTEM.stream().noneMatch(target::startsWith)) {
                    targets.add(target.toString());
                }
            }
        }
        return targets;
    }

    private static String program(String name, String debianPackage) throws IOException {
        return Stream.of(Objects.requireNonNullElse(System.getenv("PATH"), "/usr/bin")
                        .split(":"))
                .map(folder -> Path.of(folder, name).toAbsolutePath())
                .filter(Files::isExecutable)
                .map(Path::toString)
                .findFirst()
                .orElseThrow(() -> new IOException(name + " is not on the PATH; install the package " + debianPackage));
    }

    /** The words that go before the JVM's own. */
    List<String> wrapper(JvmPlan plan) throws IOException {
        List<String> words = new ArrayList<>(List.of(nice, "-n", "5", bwrap));
        add(words, "--die-with-parent --new-session --cap-drop ALL --hostname class");
        add(words, "--unshare-ipc --unshare-pid --unshare-net --unshare-uts --unshare-cgroup-try");
        add(words, ownUser ? "--cap-add CAP_SETUID --cap-add CAP_SETGID" : "--unshare-user --disable-userns");
        add(words, "--perms 1777 --size " + plan.disk() + " --tmpfs /tmp");
        Map<String, Path> all = new LinkedHashMap<>(mounts);
        all.putAll(plan.shared());
        // The folders that bubblewrap makes on the way to a mount would be closed to another user.
        all.keySet().stream()
                .flatMap(inside -> Stream.iterate(Path.of(inside).getParent(), Objects::nonNull, Path::getParent))
                .filter(folder -> folder.getNameCount() > 0)
                .distinct()
                .sorted()
                .forEach(folder -> words.addAll(List.of("--dir", folder.toString())));

        all.forEach((inside, path) -> words.addAll(List.of("--ro-bind-try", path.toString(), inside)));
        add(words, "--proc /proc --dev /dev --remount-ro /dev --chdir /tmp");
        if (ownUser) {
            long user = firstUser + plan.number() % 100_000;
            words.addAll(List.of("--ro-bind", program("setpriv", "util-linux"), "/setpriv"));
            add(words, "--remount-ro / /setpriv --clear-groups --inh-caps=-all --reuid " + user + " --regid " + user);
        } else {
            add(words, "--remount-ro /");
        }
        words.add(prlimit);
        add(words, "--core=0 --nofile=" + OPEN_FILES + " --data=" + (plan.memory() + ((long) plan.threads() << 20)));
        if (ownUser || countsThreadsByNamespace()) {
            words.add("--nproc=" + (plan.threads() + SPARE_THREADS));
        }
        return words;
    }

    /** Before Linux 5.14, the limit would count all threads of the server's user. */
    private static boolean countsThreadsByNamespace() {
        return !System.getProperty("os.version").matches("([34]\\.\\d+|5\\.(\\d|1[0-3]))(\\D.*)?");
    }

    private static void add(List<String> words, String plainWords) {
        words.addAll(List.of(plainWords.split(" ")));
    }
}
