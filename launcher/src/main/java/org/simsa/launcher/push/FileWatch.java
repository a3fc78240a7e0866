package org.simsa.launcher.push;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Supplier;
import org.simsa.deploy.artifact.ModuleFolder;

/** Notices when a module's file or folder is saved. */
public final class FileWatch {

    private static final long LOOK_MILLIS = 120;

    private FileWatch() {}

    /** Acts on a change once the file has been the same for two looks, since an editor may write in steps. */
    public static void watch(Path file, Object first, Runnable changed) {
        watch(() -> stampOf(file), first, () -> {
            if (Files.exists(file)) {
                changed.run();
            }
        });
    }

    /** As for one file, with a stamp of several. */
    public static void watch(Supplier<Object> stamp, Object first, Runnable changed) {
        Object loaded = first;
        Object seen = first;
        while (true) {
            try {
                Thread.sleep(LOOK_MILLIS);
            } catch (InterruptedException e) {
                return;
            }
            Object now = stamp.get();
            if (now.equals(seen) && !now.equals(loaded)) {
                loaded = now;
                changed.run();
            }
            seen = now;
        }
    }

    public static Object stampOf(Path file) {
        return Files.isDirectory(file)
                ? ModuleFolder.list(file)
                : file.toFile().lastModified() + " " + file.toFile().length();
    }
}
