package org.simsa.core.hosting;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.simsa.core.state.StateException;

class RoomsSnapshotTest {
    @Property(seed = "17")
    void damagedBytesAreReadOrCalledDamaged(@ForAll long seed) {
        Random random = new Random(seed);
        byte[] bytes = RoomsSnapshot.write(Map.of("room", new byte[random.nextInt(9)]));
        bytes[random.nextInt(bytes.length)] = (byte) random.nextInt();
        try {
            RoomsSnapshot.read(bytes);
        } catch (StateException refusal) {
            assertThat(refusal).hasMessageContaining("damaged");
        }
    }
}
