package org.simsa.launcher.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/** A job started with {@code &} is suspended as soon as it touches the terminal, so it must show no prompt. */
final class BackgroundJob {
    private BackgroundJob() {}

    /** Whether this process is one. Windows has none. */
    static boolean isThisProcess() {
        if (File.separatorChar == '\\') {
            return false;
        }
        try {
            // Linux answers without another process.
            String status = Files.readString(Path.of("/proc/self/stat"), ISO_8859_1);
            String[] fields = status.substring(status.lastIndexOf(')') + 2).split(" ", -1);
            return isBehind(fields[2], fields[5]);
        } catch (IOException notLinux) {
            return accordingToPs(ProcessHandle.current().pid());
        }
    }

    /** False if there is no {@code ps}, or it does not know. */
    static boolean accordingToPs(long pid) {
        ProcessBuilder ps = new ProcessBuilder("ps", "-o", "pgid=", "-o", "tpgid=", "-p", Long.toString(pid))
                .redirectError(ProcessBuilder.Redirect.DISCARD);
        try (InputStream answer = ps.start().getInputStream()) {
            String[] groups =
                    new String(answer.readAllBytes(), ISO_8859_1).strip().split("\\s+", -1);
            return groups.length == 2 && isBehind(groups[0], groups[1]);
        } catch (IOException e) {
            return false;
        }
    }

    /** Without a terminal, the foreground group is -1 on Linux and 0 on macOS. */
    private static boolean isBehind(String group, String foregroundGroup) {
        return !foregroundGroup.equals("-1") && !foregroundGroup.equals("0") && !foregroundGroup.equals(group);
    }
}
