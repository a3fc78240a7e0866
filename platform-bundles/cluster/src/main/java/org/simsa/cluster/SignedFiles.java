package org.simsa.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.UUID;
import java.util.stream.Stream;
import org.simsa.spi.guard.Digests;

/** A file or a folder as one array. It is signed, since the cluster's port has no password and these files are code. */
final class SignedFiles {
    static final int MOST_BYTES = 32 << 20;

    private static final int SIGNATURE_BYTES = 32;

    private SignedFiles() {}

    /** Packs it under its own name, without hidden files. */
    static byte[] pack(Path source) throws IOException {
        Path root = source.toAbsolutePath().normalize();
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (Stream<Path> all = Files.walk(root, FileVisitOption.FOLLOW_LINKS);
                DataOutputStream out = new DataOutputStream(bytes)) {
            for (Path file : all.filter(Files::isRegularFile).toList()) {
                String name = requireNonNull(root.getParent())
                        .relativize(file)
                        .toString()
                        .replace(File.separatorChar, '/');
                if (name.contains("/.")) {
                    continue;
                }
                if (bytes.size() + Files.size(file) > MOST_BYTES) {
                    throw new IOException("it has more than " + (MOST_BYTES >> 20) + " MiB; copy it to each node");
                }
                byte[] content = Files.readAllBytes(file);
                out.writeUTF(name);
                out.writeInt(content.length);
                out.write(content);
            }
        }
        return bytes.toByteArray();
    }

    /** The signature is for one node's current id, so it is of no use later or elsewhere. */
    static byte[] sign(byte[] packed, String secret, UUID receiver) {
        return ByteBuffer.allocate(SIGNATURE_BYTES + packed.length)
                .put(signature(packed, secret, receiver))
                .put(packed)
                .array();
    }

    /** Writes the files into an empty folder, and returns the file or folder that was packed. */
    static Path unpack(byte[] signed, String secret, UUID receiver, Path folder) throws IOException {
        byte[] packed = Arrays.copyOfRange(signed, Math.min(SIGNATURE_BYTES, signed.length), signed.length);
        if (secret.isEmpty()
                || !MessageDigest.isEqual(
                        Arrays.copyOf(signed, SIGNATURE_BYTES), signature(packed, secret, receiver))) {
            throw new IOException("the nodes differ in cluster.secret or in their database");
        }
        Path top = folder;
        DataInputStream in = new DataInputStream(new ByteArrayInputStream(packed));
        while (in.available() > 0) {
            Path file = folder.resolve(in.readUTF()).normalize();
            if (!file.startsWith(folder)) {
                throw new IOException("a file's name leads out of its folder");
            }
            Files.createDirectories(file.getParent());
            Files.write(file, in.readNBytes(in.readInt()));
            top = folder.resolve(folder.relativize(file).getName(0));
        }
        return top;
    }

    private static byte[] signature(byte[] packed, String secret, UUID receiver) {
        return Digests.hmac((receiver + secret).getBytes(UTF_8)).doFinal(packed);
    }
}
