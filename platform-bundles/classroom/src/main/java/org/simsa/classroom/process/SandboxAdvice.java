package org.simsa.classroom.process;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Tells a teacher why this machine gives no sandbox, and which command mends that.
 *
 * @param root the folder that holds {@code etc} and {@code proc}
 */
record SandboxAdvice(Path root) {

    static final SandboxAdvice HERE = new SandboxAdvice(Path.of("/"));

    private static final String APPARMOR = "AppArmor restricts user namespaces. To allow them for bubblewrap alone, run"
            + " `sudo apt install apparmor-profiles"
            + " && sudo cp /usr/share/apparmor/extra-profiles/bwrap-userns-restrict /etc/apparmor.d/"
            + " && sudo apparmor_parser -r /etc/apparmor.d/bwrap-userns-restrict`";

    private static final String APPARMOR_WITH_PROFILE = "AppArmor restricts user namespaces. To allow them for"
            + " /usr/bin/bwrap alone, run `sudo apparmor_parser -r /etc/apparmor.d/bwrap-userns-restrict`";

    private static final String CONTAINER = "it runs in a container, which must allow namespaces. Start the container"
            + " with `--security-opt seccomp=unconfined --security-opt ";

    String forMissing(String program, String itsPackage) {
        return program + " is not on the PATH. " + install(itsPackage);
    }

    /** @param said by a sandbox in which other programs run */
    String forBrokenJvm(Path jdk, String said) {
        return "a trial said \"" + said + "\", so the JDK in " + jdk + " does not work inside one. Unpack another,"
                + " such as Temurin, where every user may read it, and start with `JAVA_HOME=FOLDER simsa`";
    }

    /** @param said by a sandbox that could not be set up */
    String forRefusal(String said) {
        List<String> causes = new ArrayList<>();
        if (setting("user.max_user_namespaces").equals("0")) {
            causes.add(raise("user.max_user_namespaces", 15_000));
        }
        if (setting("kernel.unprivileged_userns_clone").equals("0")) {
            causes.add(raise("kernel.unprivileged_userns_clone", 1));
        }
        if (said.matches("(?is).*(permi|read-only).*")) {
            forContainer().ifPresent(causes::add);
        }
        if (isAppArmor(said)) {
            causes.add(exists("etc/apparmor.d/bwrap-userns-restrict") ? APPARMOR_WITH_PROFILE : APPARMOR);
        }
        if (causes.isEmpty()) {
            causes.add("it needs bubblewrap 0.4 or later, and the right to make namespaces and to mount /proc, which"
                    + " a systemd unit may have taken away. " + install("bubblewrap"));
        }
        return "a trial said \"" + said + "\"; " + String.join(". Also, ", causes);
    }

    private Optional<String> forContainer() {
        if (exists("run/.containerenv")) {
            return Optional.of(CONTAINER + "unmask=ALL --security-opt label=disable`");
        }
        if (exists(".dockerenv")) {
            return Optional.of(CONTAINER + "apparmor=unconfined --security-opt systempaths=unconfined`");
        }
        if (exists("run/systemd/container") || exists("run/secrets/kubernetes.io")) {
            return Optional.of("it runs in a container, which must allow nested namespaces and a /proc of their own."
                    + " For LXD, run `lxc config set NAME security.nesting true` on the host");
        }
        return Optional.empty();
    }

    /** Some kernels show the setting to root alone. Then bubblewrap's words must tell. */
    private boolean isAppArmor(String said) {
        String restricted = setting("kernel.apparmor_restrict_unprivileged_userns");
        return restricted.equals("1")
                || (restricted.isEmpty()
                        && isLike("ubuntu")
                        && Stream.of("uid map: Permission denied", "RTM_NEWADDR")
                                .anyMatch(said::contains));
    }

    private static String raise(String setting, int value) {
        return setting + " is 0. Run `echo " + setting + "=" + value
                + " | sudo tee -a /etc/sysctl.d/99-simsa.conf && sudo sysctl -p /etc/sysctl.d/99-simsa.conf`";
    }

    private String install(String name) {
        if (isLike("debian|ubuntu")) {
            return "Run `sudo apt install " + name + "`";
        }
        if (isLike("fedora")) {
            return "Run `sudo dnf install " + name + "`";
        }
        return "Install the package " + name;
    }

    /** RHEL and its relatives say that they are like Fedora. */
    private boolean isLike(String distributions) {
        return read("etc/os-release")
                .lines()
                .anyMatch(line -> line.matches("ID(_LIKE)?=.*\\b(" + distributions + ")\\b.*"));
    }

    private String setting(String name) {
        return read("proc/sys/" + name.replace('.', '/'));
    }

    private boolean exists(String file) {
        return Files.exists(root.resolve(file));
    }

    private String read(String file) {
        try {
            return String.join("\n", Files.readAllLines(root.resolve(file), ISO_8859_1));
        } catch (IOException missing) {
            return "";
        }
    }
}
