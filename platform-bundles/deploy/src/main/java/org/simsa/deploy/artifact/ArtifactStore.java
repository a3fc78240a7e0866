package org.simsa.deploy.artifact;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import org.simsa.spi.Printable;
import org.simsa.spi.guard.AtomicFiles;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The private folder of bundles, with a record of the last one that worked for each deployed file. */
public final class ArtifactStore {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.deploy");
    private static final String RECORD = "last-good.properties";

    private final Path folder;
    private Map<String, Artifact> recorded = Map.of();

    public ArtifactStore(Path folder) throws IOException {
        this.folder = Files.createDirectories(folder);
    }

    Path newFile() throws IOException {
        return Files.createTempFile(Files.createDirectories(folder), "bundle", ".jar");
    }

    /** The last good version of each file, by the file's name. A damaged entry is left out. */
    public Map<String, Artifact> loadLastGood() {
        Properties record = new Properties();
        if (Files.exists(folder.resolve(RECORD))) {
            try (InputStream in = Files.newInputStream(folder.resolve(RECORD))) {
                record.load(in);
            } catch (IOException | IllegalArgumentException e) {
                LOG.warn("The last good versions are lost, since {} cannot be read: {}", RECORD, e.toString());
            }
        }
        Map<String, Artifact> found = new HashMap<>();
        for (String name : record.stringPropertyNames()) {
            String[] fileAndDigest = record.getProperty(name).split(" ", 2);
            try {
                found.put(name, BundleReader.read(folder.resolve(fileAndDigest[0]), fileAndDigest[1]));
            } catch (IOException | DeployException | RuntimeException e) {
                LOG.warn("The last good version of {} is lost: {}", Printable.of(name), e.toString());
            }
        }
        recorded = Map.copyOf(found);
        return found;
    }

    /** Replaces the record in one step, so that a crash leaves the old one or the new one. */
    public void saveLastGood(Map<String, Artifact> lastGood) {
        if (lastGood.equals(recorded)) {
            return;
        }
        Properties record = new Properties();
        lastGood.forEach((name, good) -> record.put(name, good.file().getFileName() + " " + good.digest()));
        try {
            for (Artifact good : lastGood.values()) {
                if (!recorded.containsValue(good)) {
                    force(good.file());
                }
            }
            ByteArrayOutputStream bytes = new ByteArrayOutputStream();
            record.store(bytes, "For each file in deploy/, the last bundle that worked and the file's digest then");
            AtomicFiles.write(folder.resolve(RECORD), bytes.toByteArray());
        } catch (IOException e) {
            LOG.warn("Cannot record the last good versions, so a restart may not find them: {}", e.toString());
        }
        recorded = Map.copyOf(lastGood);
    }

    /** Deletes every other bundle. Call it only while none is being made. */
    public void keepOnly(Set<Path> needed) {
        try (DirectoryStream<Path> bundles = Files.newDirectoryStream(folder, "bundle*.jar")) {
            for (Path bundle : bundles) {
                if (!needed.contains(bundle)) {
                    Files.deleteIfExists(bundle);
                }
            }
        } catch (IOException | DirectoryIteratorException e) {
            LOG.debug("Old bundles stay in {} for now", folder, e);
        }
    }

    private static void force(Path file) throws IOException {
        try (FileChannel channel = FileChannel.open(file, StandardOpenOption.WRITE)) {
            channel.force(true);
        }
    }
}
