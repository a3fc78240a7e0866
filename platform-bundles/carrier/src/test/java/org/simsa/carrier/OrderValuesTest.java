package org.simsa.carrier;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Size;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;
import org.simsa.carrier.orders.HostOrders.Code;
import org.simsa.carrier.orders.HostReports.Ailment;
import org.simsa.carrier.orders.HostReports.HostStatus;
import org.simsa.carrier.orders.HostReports.Trouble;

class OrderValuesTest {
    public record Parcel(String text, int small, long large, boolean flag, Map<String, List<Trouble>> troubles) {}

    @Property(seed = "2006", tries = 100)
    void aValueIsReadAsItWasWritten(
            @ForAll @StringLength(max = 20) String text,
            @ForAll int small,
            @ForAll long large,
            @ForAll boolean flag,
            @ForAll @Size(max = 4) List<Ailment> kinds) {
        List<Trouble> troubles =
                kinds.stream().map(kind -> new Trouble(kind, text)).toList();
        Parcel parcel = new Parcel(text, small, large, flag, Map.of("some", troubles, "", List.of()));
        ByteBuffer in = written(parcel);

        assertThat(OrderValues.read(Parcel.class, in)).isEqualTo(parcel);
        assertThat(in.hasRemaining()).isFalse();
    }

    @Test
    void aValueThatIsCutShortIsRefused() {
        byte[] whole = written(
                        new HostStatus(1, 2, Map.of("race", new Trouble(Ailment.STUCK, "Stuck.")), 3, "here", true))
                .array();
        for (int length = 0; length < whole.length; length++) {
            ByteBuffer cut = ByteBuffer.wrap(Arrays.copyOf(whole, length));
            assertThatThrownBy(() -> OrderValues.read(HostStatus.class, cut)).isInstanceOf(RuntimeException.class);
        }
    }

    @Test
    void aLengthBeyondTheBytesIsRefusedBeforeAnythingIsAllocated() {
        assertThatThrownBy(() ->
                        OrderValues.read(byte[].class, ByteBuffer.allocate(8).putInt(0, Integer.MAX_VALUE)))
                .isInstanceOf(IndexOutOfBoundsException.class);
    }

    @Test
    void aNumberOrAConstantOutOfRangeIsRefused() {
        assertThatThrownBy(() -> OrderValues.read(int.class, written(1L << 31)))
                .isInstanceOf(ArithmeticException.class);
        assertThatThrownBy(() -> OrderValues.read(Ailment.class, ByteBuffer.wrap(new byte[] {99})))
                .isInstanceOf(IndexOutOfBoundsException.class);
    }

    @Test
    void itemsAreCountedHoweverSmall() {
        Code many = new Code("", Collections.nCopies(99_000, ""), false);
        Code tooMany = new Code("", Collections.nCopies(100_000, ""), false);

        assertThat(OrderValues.read(Code.class, written(many))).isEqualTo(many);
        assertThatThrownBy(() -> OrderValues.read(Code.class, written(tooMany))).hasMessage("more than 100000 values");
    }

    private static ByteBuffer written(Object value) {
        BinaryFields out = new BinaryFields();
        OrderValues.write(value, out);
        return ByteBuffer.wrap(out.take());
    }
}
