package org.simsa.cluster.directory;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.Random;
import java.util.UUID;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.simsa.carrier.BinaryFields;
import org.simsa.spi.cluster.CodeVersion;

/** A listing has every kind of field that nodes exchange. */
class ListingBytesTest {
    @Property(seed = "5701")
    void damagedBytesNeverYieldMoreThanTheyHold(@ForAll long seed) {
        Random random = new Random(seed);
        UUID host = new UUID(random.nextLong(), 1);
        ListedModule listing = ListedModule.of(
                        1, "Dice", "game", 7, ListedModule.Kind.HOSTED, new ModuleLocation(seed, host, false))
                .withStandby(new UUID(random.nextLong(), 2))
                .withVersion(host, new CodeVersion("1.0.0", "digest", seed));
        byte[] bytes = written(listing);
        assertThat(read(bytes)).isEqualTo(listing);

        for (int i = random.nextInt(3); i >= 0; i--) {
            bytes[random.nextInt(bytes.length)] = (byte) random.nextInt(random.nextBoolean() ? 4 : 256);
        }
        try {
            // A byte that is no UTF-8 comes back as three.
            assertThat(written(read(bytes)).length).isLessThanOrEqualTo(3 * bytes.length);
        } catch (BufferUnderflowException | IndexOutOfBoundsException refused) {
            // Each length is checked against the bytes that are left before anything is allocated.
        }
    }

    private static byte[] written(ListedModule listing) {
        BinaryFields out = new BinaryFields();
        ListedModule.FORMAT.writer().accept(listing, out);
        return out.take();
    }

    private static ListedModule read(byte[] bytes) {
        return ListedModule.FORMAT.reader().apply(ByteBuffer.wrap(bytes));
    }
}
