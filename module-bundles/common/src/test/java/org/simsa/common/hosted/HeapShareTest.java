package org.simsa.common.hosted;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class HeapShareTest {
    private long held;
    private final HeapShare share = new HeapShare(100_000, "Clerk", IllegalStateException::new, () -> held);

    @Test
    void inheritedStateCountsAndWhatHasGoneDoesNot() {
        held = 120_000;
        assertThat(share.take(1)).isFalse();
        assertThat(share.take(-10)).isTrue();
        held = 99_000;
        assertThat(share.take(1001)).isFalse();
        assertThat(share.take(1000)).isTrue();
    }

    @Test
    void bulkyDataLeavesRoomForSmallThings() {
        while (share.take(10_000)) {
            held += 10_000;
        }
        assertThat(held).isEqualTo(70_000);
        assertThat(share.take(2000)).isTrue();
    }

    @Test
    void textBeyondAsciiCountsAsItsSnapshotWould() {
        assertThat(HeapShare.bytesOf("€".repeat(100)) - HeapShare.bytesOf("e".repeat(100)))
                .isEqualTo(200);
    }
}
