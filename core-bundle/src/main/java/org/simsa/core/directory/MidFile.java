package org.simsa.core.directory;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.simsa.spi.catalogue.HostingSettings;
import org.simsa.spi.guard.AtomicFiles;
import org.simsa.spi.guard.VitalThreads;
import org.simsa.spi.settings.Settings;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps a {@link MidTable} in a file. The first line is {@code 1 LAST}, the format's version and the highest MID; each
 * further line is {@code MID NAME}.
 */
public final class MidFile implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.server");
    private static final Pattern LINE = Pattern.compile("(\\d{1,9}) (.+)");
    private static final Pattern HEADER = Pattern.compile("1 (\\d{1,9})");

    private final MidTable table = new MidTable();
    private final Path file;

    /** A write that waits will see every change made before it runs, so a third is dropped. */
    private final ThreadPoolExecutor writer = new ThreadPoolExecutor(
            0,
            1,
            1,
            TimeUnit.SECONDS,
            new ArrayBlockingQueue<>(1),
            VitalThreads.named("simsa-mids"),
            new ThreadPoolExecutor.DiscardPolicy());

    public MidFile(Path file, Settings settings) {
        this.file = file;
        read();
        table.putFirst(settings.get(HostingSettings.ORDER));
        table.reserve(HostingSettings.firstModules(settings));
        table.onChange(() -> writer.execute(this::write));
        writer.execute(this::write);
    }

    public MidTable table() {
        return table;
    }

    private void read() {
        try {
            List<String> lines = Files.exists(file) ? Files.readAllLines(file) : List.of("1 0");
            Matcher header = HEADER.matcher(lines.isEmpty() ? "" : lines.get(0));
            if (!header.matches()) {
                throw new IOException("its first line is damaged");
            }
            lines.stream()
                    .skip(1)
                    .map(LINE::matcher)
                    .filter(Matcher::matches)
                    .forEach(line -> table.record(line.group(2), Integer.parseInt(line.group(1)), true));
            table.record("", Integer.parseInt(header.group(1)), false);
        } catch (IOException e) {
            LOG.warn("Modules may get new MIDs, since {} cannot be read: {}", file, e.toString());
        }
    }

    private synchronized void write() {
        StringBuilder names = new StringBuilder();
        table.usualMids().forEach((name, mid) -> names.append(mid + " " + name + "\n"));
        try {
            AtomicFiles.write(file, ("1 " + table.lastMid() + "\n" + names).getBytes(UTF_8));
        } catch (IOException e) {
            LOG.warn("New MIDs may change at the next start, since {} cannot be written: {}", file, e.toString());
        }
    }

    /** Blocks until the last change is written. */
    @Override
    public void close() {
        writer.shutdown();
        try {
            writer.awaitTermination(2, TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
