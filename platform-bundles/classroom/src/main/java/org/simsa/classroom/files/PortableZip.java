package org.simsa.classroom.files;

import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/**
 * Writes a zip file for people to unpack with any tool. Java marks each entry as made on MS-DOS, and Debian's
 * {@code unzip} then reads its name in a DOS code page. So closing marks them as made on Unix, with permissions.
 */
public final class PortableZip implements Closeable {

    /** Unix's type and permissions: {@code drwxr-xr-x} and {@code -rw-r--r--}. */
    private static final int FOLDER_MODE = 0x41ED;

    private static final int FILE_MODE = 0x81A4;
    private static final byte UNIX = 3;

    // An entry's record in the directory at the end of a zip file: its fixed size, and where its fields are.
    private static final int RECORD_BYTES = 46;
    private static final int SYSTEM_AT = 5;
    private static final int NAME_LENGTH_AT = 28;
    private static final int EXTRA_LENGTH_AT = 30;
    private static final int MODE_AT = 40;

    private final List<Integer> modes = new ArrayList<>();
    private final FileChannel file;
    private final ZipOutputStream zip;

    /** @throws java.nio.file.FileAlreadyExistsException rather than write over a file */
    public PortableZip(Path path) throws IOException {
        file = FileChannel.open(path, StandardOpenOption.CREATE_NEW, StandardOpenOption.READ, StandardOpenOption.WRITE);
        zip = new ZipOutputStream(new BufferedOutputStream(Channels.newOutputStream(file)));
    }

    /** Only a folder that may stay empty needs this. The path has no slash at its end. */
    public void addFolder(String path) throws IOException {
        add(path + "/", new byte[0], FOLDER_MODE);
    }

    public void addFile(String path, byte[] content) throws IOException {
        add(path, content, FILE_MODE);
    }

    private void add(String name, byte[] content, int mode) throws IOException {
        zip.putNextEntry(new ZipEntry(name));
        modes.add(mode);
        zip.write(content);
        zip.closeEntry();
    }

    @Override
    public void close() throws IOException {
        if (!file.isOpen()) {
            return;
        }
        try (file;
                zip) {
            zip.flush();
            long position = file.position();
            zip.finish();
            zip.flush();
            for (int mode : modes) {
                position = markAsUnix(position, mode);
            }
        }
    }

    /** Changes the record at this position, and returns where the next one is. */
    private long markAsUnix(long position, int mode) throws IOException {
        ByteBuffer fields = ByteBuffer.allocate(RECORD_BYTES).order(ByteOrder.LITTLE_ENDIAN);
        if (file.read(fields, position) != RECORD_BYTES) {
            throw new IOException("The zip file was cut short while it was written.");
        }
        fields.put(SYSTEM_AT, UNIX).putShort(MODE_AT, (short) mode).rewind();
        file.write(fields, position);
        return position
                + RECORD_BYTES
                + Short.toUnsignedInt(fields.getShort(NAME_LENGTH_AT))
                + Short.toUnsignedInt(fields.getShort(EXTRA_LENGTH_AT));
    }
}
