package org.simsa.core.rooms;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.util.Arrays;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.simsa.core.state.bytes.StateBytes;
import org.simsa.core.state.bytes.StateException;

class RoomsSnapshotTest {
    @Property(seed = "17")
    void roomsComeBackAndACutSnapshotIsCalledDamaged(@ForAll long seed) {
        Random random = new Random(seed);
        byte[] state = new byte[1 + random.nextInt(9)];
        random.nextBytes(state);
        RoomsSnapshot snapshot = new RoomsSnapshot();
        snapshot.add("blå", StateBytes.EMPTY);
        snapshot.add("blå", StateBytes.of(state));
        byte[] bytes = snapshot.finish().toArray();

        Map<String, StateBytes> rooms = RoomsSnapshot.read(StateBytes.of(bytes));
        assertThat(rooms).containsOnlyKeys("blå", "blå ");
        assertThat(rooms.get("blå ").toArray()).isEqualTo(state);

        byte[] cut = Arrays.copyOf(bytes, bytes.length - 1 - random.nextInt(state.length + 8));
        assertThatThrownBy(() -> RoomsSnapshot.read(StateBytes.of(cut))).hasMessageContaining("damaged");

        // With any one byte changed it is no snapshot, is called damaged, or gives other rooms.
        byte[] changed = bytes.clone();
        changed[random.nextInt(changed.length)] ^= (byte) (1 + random.nextInt(255));
        StateBytes other = StateBytes.of(changed);
        Throwable thrown = catchThrowable(() -> RoomsSnapshot.read(other));
        if (thrown != null) {
            assertThat(thrown).isInstanceOf(StateException.class).hasMessageContaining("damaged");
        } else {
            Map<String, StateBytes> read = RoomsSnapshot.read(other);
            assertThat(RoomsSnapshot.isOne(other)
                            && read.keySet().equals(rooms.keySet())
                            && Arrays.equals(read.get("blå ").toArray(), state))
                    .isFalse();
        }
    }
}
