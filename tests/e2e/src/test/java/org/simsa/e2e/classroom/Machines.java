package org.simsa.e2e.classroom;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.security.auth.module.UnixSystem;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.Simsa;

/** Imitates the machines that teachers have, in a folder of the test's. */
final class Machines {

    private Machines() {}

    /** Runs a script, which must succeed. Its arguments are {@code $1} and so on. */
    static void shell(String script, Object... arguments) {
        List<String> words = new ArrayList<>(List.of("/bin/sh", "-ec", script, "sh"));
        List.of(arguments).forEach(argument -> words.add(argument.toString()));
        Simsa.run(new ProcessBuilder(words), "").outOrFail();
    }

    /** A server that is not root, even if the test is. */
    static ServerProcess.Builder ordinaryUser(Path folder) {
        ServerProcess.Builder server = ServerProcess.builder().shortLived();
        if (new UnixSystem().getUid() != 0) {
            return server;
        }
        shell(
                "cp -r \"$2\" \"$1/simsa\"; mkdir \"$1/home\"; chmod -R a+rX \"$1\"; chown 65534 \"$1/home\"",
                folder,
                Simsa.distribution());
        List<String> asNobody = List.of("setpriv", "--reuid=65534", "--regid=65534", "--clear-groups", "--nnp");
        return server.distribution(folder.resolve("simsa"))
                .home(folder.resolve("home"))
                .adjust(process -> process.directory(folder.toFile()).command().addAll(0, asNobody));
    }

    /** A PATH on which bwrap runs these lines first. */
    static String pathWithBwrap(Path folder, String lines) throws IOException {
        String path = System.getenv("PATH");
        Path tools = Files.createDirectories(folder.resolve("tools"));
        Path script = Files.writeString(
                tools.resolve("bwrap"), "#!/bin/sh\n" + lines + "\nPATH='" + path + "'\nexec bwrap \"$@\"\n");
        assertThat(script.toFile().setExecutable(true, false)).isTrue();
        return tools + ":" + path;
    }

    /** A PATH on which bwrap takes only the options of version 0.4. */
    static String pathWithOldBwrap(Path folder) throws IOException {
        return pathWithBwrap(folder, """
                for word; do
                  case $word in
                    --size | --perms | --chmod | --clearenv | --disable-userns | --add-seccomp-fd)
                      echo "bwrap: Unknown option $word" >&2; exit 1 ;;
                  esac
                done""");
    }

    /** A copy of this JDK whose settings and time zones are elsewhere, behind links, as Fedora has them. */
    static Path scatteredJdk(Path folder) {
        shell("""
                cd "$1"
                mkdir -p jdk etc/java etc/policies share/zones share/DEFAULT
                cp -rL "$2/bin" "$2/lib" "$2/release" jdk || true # Debian's has links to nothing.
                cp -rL "$2/conf" etc/java
                ln -s "$1/etc/java/conf" jdk/conf
                mv jdk/lib/security etc/java
                ln -s ../../etc/java/security jdk/lib/security
                mv jdk/lib/tzdb.dat share/zones
                ln -s zones share/javazi
                ln -s "$1/share/javazi/tzdb.dat" jdk/lib/tzdb.dat
                mv etc/java/conf/security/policy share
                ln -s ../../../../share/policy etc/java/conf/security/policy
                echo 'school.policy=strict' > share/DEFAULT/java.txt
                ln -s "$1/share/DEFAULT/java.txt" etc/policies/java.config
                echo "include $1/etc/policies/java.config" >> etc/java/conf/security/java.security
                echo secret > etc/java/conf/management/jmxremote.password
                chmod -R a+rX .""", folder, System.getProperty("java.home"));
        return folder.resolve("jdk");
    }
}
