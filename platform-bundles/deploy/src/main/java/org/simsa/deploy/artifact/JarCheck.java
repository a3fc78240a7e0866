package org.simsa.deploy.artifact;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.zip.CRC32;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;

/** Tells a whole jar from a part of one, and from something else under a jar's name. */
final class JarCheck {
    private static final long MAX_UNPACKED_BYTES = 1L << 30;

    private JarCheck() {}

    static void requireWhole(Path jar) throws IOException, DeployException {
        try (ZipFile zip = new ZipFile(jar.toFile())) {
            long unpacked = 0;
            byte[] buffer = new byte[16 * 1024];
            for (ZipEntry entry : Collections.list(zip.entries())) {
                CRC32 checksum = new CRC32();
                try (InputStream in = zip.getInputStream(entry)) {
                    for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
                        checksum.update(buffer, 0, count);
                        unpacked += count;
                        if (unpacked > MAX_UNPACKED_BYTES) {
                            throw new DeployException("it unpacks to more than 1 GiB, which is the limit.");
                        }
                    }
                }
                if (checksum.getValue() != entry.getCrc()) {
                    throw new ZipException("wrong checksum");
                }
            }
        } catch (ZipException | EOFException | IllegalArgumentException e) {
            throw new DeployException(whatItIsInstead(jar));
        }
    }

    private static String whatItIsInstead(Path file) throws IOException {
        String start;
        try (InputStream in = Files.newInputStream(file)) {
            start = new String(in.readNBytes(256), UTF_8).replace("\uFEFF", "").strip();
        }
        if (start.startsWith("P") && (start.length() == 1 || start.startsWith("PK"))) {
            return "the jar is incomplete or damaged. If it is still being copied, it will load when it is whole.";
        }
        return start.startsWith("<") ? "it is a web page, not a jar. Download the jar again." : "it is not a jar.";
    }
}
