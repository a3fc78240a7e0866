package org.simsa.client;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class UnacknowledgedFramesTest {
    @Property(seed = "7", tries = 1000)
    void throughAnyBreaksEachFrameArrivesOnceInOrderUnlessItWasWithdrawnBeforeAWrite(@ForAll long seed) {
        Random random = new Random(seed);
        UnacknowledgedFrames sent = new UnacknowledgedFrames();
        Set<Integer> withdrawn = new HashSet<>();
        Queue<Integer> onTheWay = new ArrayDeque<>();
        List<Integer> arrived = new ArrayList<>();
        Runnable write = () -> sent.takeUnwritten().forEach(frame -> {
            assertThat(withdrawn).doesNotContain((int) frame[0]);
            onTheWay.add((int) frame[0]);
        });
        int count = 0;
        for (int step = 0; step < 100; step++) {
            switch (random.nextInt(7)) {
                case 0, 1 -> {
                    int number = count++;
                    sent.add(new byte[] {(byte) number}, () -> withdrawn.contains(number));
                }
                case 2 -> withdrawn.add(count - random.nextInt(4));
                case 3 -> write.run();
                case 4 -> arrived.addAll(onTheWay.isEmpty() ? List.of() : List.of(onTheWay.remove()));
                case 5 -> sent.acknowledge(random.nextInt(arrived.size() + 1));
                default -> {
                    onTheWay.clear();
                    sent.acknowledge(arrived.size());
                    sent.rewind();
                }
            }
        }
        write.run();
        arrived.addAll(onTheWay);
        sent.acknowledge(arrived.size());

        assertThat(arrived).isSorted().doesNotHaveDuplicates();
        assertThat(IntStream.range(0, count).filter(number -> !arrived.contains(number)))
                .allMatch(withdrawn::contains);
        assertThat(sent.heldBytes).isZero();
    }
}
