package org.simsa.shell.gogo;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.URI;
import java.net.URLConnection;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import org.osgi.framework.Bundle;
import org.simsa.deploy.Deployments;
import org.simsa.deploy.Deployments.FileStatus;
import org.simsa.spi.AdminException;
import org.simsa.spi.Printable;
import org.simsa.spi.admin.StatePolicy;
import org.simsa.spi.guard.FileTrees;
import org.simsa.spi.guard.ForeignFailure;
import org.simsa.spi.guard.Guard;

/**
 * OSGi's lifecycle for the bundle of a file in {@code deploy/}. Each method blocks, and returns a sentence on the outcome
 * or throws an {@link AdminException}.
 */
record DeployedBundle(Deployments deployments, Bundle bundle, String file) {
    private static final Duration PATIENCE = Duration.ofSeconds(30);
    private static final int MOST_MIB = 256;

    String start() {
        return outcome(deployments.redeploy(file, StatePolicy.KEEP));
    }

    String stop() {
        guarded("stopping", () -> bundle.stop(Bundle.STOP_TRANSIENT));
        return file + " is stopped until 'start " + bundle.getBundleId() + "', its next save or a restart.";
    }

    String uninstall() {
        guarded("uninstalling", bundle::uninstall);
        return file
                + " is uninstalled until 'load', its next save or a restart. Delete it from deploy/ to be rid of it.";
    }

    String update() {
        return outcome(deployments.renew(file));
    }

    /** Replaces the file, and puts the earlier one back if the new one does not serve. */
    String updateFrom(String source, Path currentFolder) {
        if (file.endsWith("/")) {
            throw new AdminException(Printable.of("Bundle " + bundle.getBundleId() + " is the folder " + file
                    + ", so use 'load FOLDER' to replace it."));
        }
        if (isSource(source.replaceFirst("\\?.*", "")) != isSource(file)) {
            throw new AdminException(Printable.of("Bundle " + bundle.getBundleId() + " is " + file
                    + ", so only another " + (isSource(file) ? ".java" : ".jar") + " file can update it."));
        }
        try {
            // The deployer takes a file's name as it is, so each copy needs a folder.
            Path scratch = Files.createTempDirectory("simsa-update");
            try {
                Path next = scratch.resolve(deployments.pathOf(file).getFileName());
                Path earlier = Files.createTempDirectory(scratch, "earlier").resolve(next.getFileName());
                fetch(source, currentFolder, next);
                Files.copy(deployments.pathOf(file), earlier);
                return replace(next, earlier);
            } finally {
                FileTrees.discard(scratch);
            }
        } catch (IOException | IllegalArgumentException e) {
            throw new AdminException(Printable.of(file + " is not updated: " + e), e);
        }
    }

    private static boolean isSource(String name) {
        return name.toLowerCase(Locale.ROOT).endsWith(".java");
    }

    private String replace(Path next, Path earlier) {
        FileStatus status = deployments.deploy(next, StatePolicy.KEEP);
        if (!status.serving()) {
            deployments.deploy(earlier, StatePolicy.KEEP);
            throw new AdminException(
                    Printable.of(file) + " is left as it was, since the new one failed: " + status.problem());
        }
        return outcome(status);
    }

    private static void fetch(String source, Path currentFolder, Path target) throws IOException {
        // One letter before a colon is a drive.
        URI uri = source.matches("[a-zA-Z][\\w+.-]+:.*")
                ? currentFolder
                        .toUri()
                        .resolve(source.replaceFirst("^file:(?!/)", "").replace(" ", "%20"))
                : currentFolder.resolve(source).toUri();
        URLConnection connection = uri.toURL().openConnection();
        connection.setConnectTimeout((int) PATIENCE.toMillis());
        connection.setReadTimeout((int) PATIENCE.toMillis());
        try (InputStream in = connection.getInputStream();
                OutputStream out = Files.newOutputStream(target)) {
            byte[] buffer = new byte[16 * 1024];
            long size = 0;
            for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
                size += count;
                if (size > (long) MOST_MIB << 20) {
                    throw new AdminException("The new file is larger than " + MOST_MIB + " MiB, which is the limit.");
                }
                out.write(buffer, 0, count);
            }
        }
    }

    private String outcome(FileStatus status) {
        if (!status.serving()) {
            throw new AdminException(Printable.of(file) + ": " + status.problem());
        }
        return deployments.filesByBundle().entrySet().stream()
                .filter(installed -> installed.getValue().equals(file))
                .map(Map.Entry::getKey)
                .max(Long::compare)
                .map(id -> file + " runs as bundle " + id + ".")
                .orElseThrow(() -> new AdminException(Printable.of(file) + " has gone meanwhile."));
    }

    private void guarded(String doing, Guard.Action action) {
        try {
            Guard.onOwnThread(doing + " " + file, PATIENCE, () -> {
                action.run();
                return true;
            });
        } catch (ForeignFailure failure) {
            Throwable cause = failure.getCause();
            throw new AdminException(Printable.of(
                    file + ": " + doing + " it " + (cause == null ? failure.predicate() : "threw " + cause) + "."));
        }
    }
}
