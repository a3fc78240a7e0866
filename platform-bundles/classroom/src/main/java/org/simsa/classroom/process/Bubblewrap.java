package org.simsa.classroom.process;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** Makes the command that runs a JVM with no network, no environment and no files but its own. */
final class Bubblewrap {

    static final Path OUTPUT = Path.of("/output");

    private static final Path DISTRIBUTION = Path.of("/simsa");
    private static final int OPEN_FILES = 512;

    /** The kernel's limit is above ours, so that the server sees ours passed and can say so. */
    private static final int SPARE_THREADS = 16;

    /** User ids that no account has. Two servers on one machine start from different ones. */
    private final long firstUser = 1_900_000_000L + ProcessHandle.current().pid() % 2000 * 100_000;

    private final String bwrap = program("bwrap", "bubblewrap");
    private final String prlimit = program("prlimit", "util-linux");
    private final String nice = program("nice", "coreutils");
    private final Optional<NamespaceFilter> filter = NamespaceFilter.of(System.getProperty("os.arch"));
    private final SystemFiles system = new SystemFiles(JavaCommand.JDK, List.of(prlimit));
    private final Path distribution;
    private final Path scratch;
    private final boolean ownUser;
    private final boolean limitsTmp;
    private final boolean disablesNamespaces;

    /** @param ownUser gives each JVM a user id of its own. That needs root, whose threads the kernel would not limit. */
    Bubblewrap(ChildLauncher launcher, Path distribution, Path scratch, boolean ownUser) throws IOException {
        this.distribution = distribution;
        this.scratch = scratch;
        this.ownUser = ownUser;
        limitsTmp = accepts(launcher, "--perms 1777 --size 4096 --tmpfs /tmp");
        disablesNamespaces = !ownUser && accepts(launcher, "--unshare-user --disable-userns");
        if (filter.isEmpty() && !disablesNamespaces) {
            throw new IOException("on this processor it needs bubblewrap 0.8 or later, and a user other than root");
        }
    }

    /** Distributions add options to old versions, so the number tells little. Bubblewrap reads its words in order. */
    private boolean accepts(ChildLauncher launcher, String options) throws IOException {
        List<String> words = new ArrayList<>(List.of(bwrap));
        add(words, options + " --version");
        return launcher.failureOf(words).isEmpty();
    }

    private static String program(String name, String itsPackage) throws IOException {
        return Stream.of(Objects.requireNonNullElse(System.getenv("PATH"), "/usr/bin")
                        .split(":"))
                .map(folder -> Path.of(folder, name).toAbsolutePath())
                .filter(Files::isExecutable)
                .map(Path::toString)
                .findFirst()
                .orElseThrow(() -> new IOException(SandboxAdvice.HERE.forMissing(name, itsPackage)));
    }

    List<String> jvm(JvmPlan plan, List<String> moreOptions) throws IOException {
        return jvm(plan, List.of(), moreOptions);
    }

    /** As {@link #jvm}, with a class archive that it can only read. */
    List<String> jvmWithArchive(Path archive, JvmPlan plan) throws IOException {
        String inside = "/classes.jsa";
        return jvm(plan, List.of("--ro-bind", archive.toString(), inside), List.of(JavaCommand.ARCHIVE + inside));
    }

    /** As {@link #jvm}, with this folder at {@link #OUTPUT}. Never for pushed code, since nothing limits its size. */
    List<String> jvmWritingTo(Path folder, JvmPlan plan, List<String> moreOptions) throws IOException {
        return jvm(plan, List.of("--bind", folder.toString(), OUTPUT.toString()), moreOptions);
    }

    private List<String> jvm(JvmPlan plan, List<String> moreMounts, List<String> moreOptions) throws IOException {
        List<String> options = new ArrayList<>(moreOptions);
        // Java keeps its list of fonts there.
        options.add("-Duser.home=/tmp");
        List<String> words = wrapper(plan, moreMounts);
        words.addAll(JavaCommand.of(plan, DISTRIBUTION, options));
        return words;
    }

    /** The same sandbox, around a program that needs next to nothing. */
    List<String> smallProgram(JvmPlan plan) throws IOException {
        List<String> words = wrapper(plan, List.of());
        words.addAll(List.of(prlimit, "--version"));
        return words;
    }

    /** Each program here replaces itself with the next, so bubblewrap is the server's child, and dies with it. */
    private List<String> wrapper(JvmPlan plan, List<String> moreMounts) throws IOException {
        List<String> words = new ArrayList<>(List.of(nice, "-n", "5"));
        if (filter.isPresent()) {
            words.addAll(List.of(ChildLauncher.SHELL, "-c", "exec \"$@\" 3<\"$0\"", filterFile(filter.get())));
        }
        if (limitsTmp) {
            words.add(bwrap);
            add(words, "--perms 1777 --size " + plan.disk() + " --tmpfs /tmp");
        } else {
            addBwrapWithMountedTmp(words, plan.disk());
        }
        add(words, "--die-with-parent --new-session --cap-drop ALL --hostname class --setenv HOME /tmp");
        add(words, "--unshare-ipc --unshare-pid --unshare-net --unshare-uts --unshare-cgroup-try");
        add(words, ownUser ? "--cap-add CAP_SETUID --cap-add CAP_SETGID" : "--unshare-user");
        if (disablesNamespaces) {
            words.add("--disable-userns");
        }
        if (filter.isPresent()) {
            add(words, "--seccomp 3");
        }
        addFiles(words, plan);
        words.addAll(moreMounts);
        add(words, "--proc /proc --dev /dev --remount-ro /dev --chdir /tmp");
        if (ownUser) {
            long user = firstUser + plan.number() % 100_000;
            words.addAll(List.of("--ro-bind", program("setpriv", "util-linux"), "/setpriv"));
            add(words, "--remount-ro / /setpriv --clear-groups --inh-caps=-setuid,-setgid");
            add(words, "--reuid " + user + " --regid " + user);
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

    /** Bubblewrap takes the filter as an open file, and Java can pass a child none but the standard three. */
    private synchronized String filterFile(NamespaceFilter wanted) throws IOException {
        Path file = Files.createDirectories(scratch).resolve("namespaces.bpf");
        if (!Files.exists(file)) {
            Path whole = Files.write(scratch.resolve("namespaces.new"), wanted.program());
            Files.move(whole, file, StandardCopyOption.ATOMIC_MOVE);
        }
        return file.toString();
    }

    /** An old bubblewrap cannot limit a tmpfs. So one is mounted before it starts, in a namespace that ends with it. */
    private void addBwrapWithMountedTmp(List<String> words, long disk) throws IOException {
        String folder = Files.createDirectories(scratch.resolve("empty")).toString();
        words.add(program("unshare", "util-linux"));
        // The JVM then sees the server's user as id 0, with no more rights. Version 0.4.0 fails to give it another.
        add(words, ownUser ? "--mount" : "--mount --map-root-user");
        String script =
                "\"$0\" -n -t tmpfs -o nosuid,nodev,mode=1777,size=" + disk + " tmpfs \"$1\" && shift && exec \"$@\"";
        words.addAll(List.of(ChildLauncher.SHELL, "-c", script, program("mount", "util-linux"), folder));
        words.addAll(List.of(bwrap, "--bind", folder, "/tmp"));
    }

    private void addFiles(List<String> words, JvmPlan plan) {
        Map<Path, Path> mounts = new LinkedHashMap<>();
        system.shown().forEach(path -> mounts.put(path, path));
        Stream.of("lib", "bundles").forEach(name -> mounts.put(DISTRIBUTION.resolve(name), distribution.resolve(name)));
        plan.shared().forEach((inside, path) -> mounts.put(Path.of(inside), path));
        // The folders that bubblewrap makes on the way to a mount would be closed to another user.
        Stream.concat(mounts.keySet().stream(), system.links().keySet().stream())
                .flatMap(inside -> Stream.iterate(inside.getParent(), Objects::nonNull, Path::getParent))
                .filter(folder -> folder.getNameCount() > 0)
                .distinct()
                .sorted()
                .forEach(folder -> words.addAll(List.of("--dir", folder.toString())));
        system.links()
                .forEach((link, target) -> words.addAll(List.of("--symlink", target.toString(), link.toString())));
        mounts.forEach((inside, path) -> words.addAll(List.of("--ro-bind-try", path.toString(), inside.toString())));
    }

    /** Before Linux 5.14, the limit would count all threads of the server's user. */
    private static boolean countsThreadsByNamespace() {
        return !System.getProperty("os.version").matches("([34]\\.\\d+|5\\.(\\d|1[0-3]))(\\D.*)?");
    }

    private static void add(List<String> words, String plainWords) {
        words.addAll(List.of(plainWords.split(" ")));
    }
}
