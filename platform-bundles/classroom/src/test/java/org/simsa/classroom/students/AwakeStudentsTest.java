package org.simsa.classroom.students;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class AwakeStudentsTest {
    private final List<Mock> slept = new CopyOnWriteArrayList<>();
    private volatile int limit = 3;
    private final AwakeStudents awake = new AwakeStudents(() -> limit);

    private final class Mock implements AwakeStudents.Sleeper {
        volatile AwakeStudents.Answer answer = AwakeStudents.Answer.YES;
        final CountDownLatch asked = new CountDownLatch(1);
        int reluctance;
        long lastUse;

        @Override
        public int reluctance() {
            return reluctance;
        }

        @Override
        public long lastUse() {
            return lastUse;
        }

        @Override
        public AwakeStudents.Answer beginSleep() {
            AwakeStudents.Answer given = answer;
            asked.countDown();
            return given;
        }

        @Override
        public void finishSleep() {
            slept.add(this);
        }
    }

    @Property(seed = "28", tries = 200)
    void theLimitHoldsAndOnlyTheBestChoiceSleepsAndOnlyToMakeRoom(@ForAll long seed) {
        Random random = new Random(seed);
        AwakeStudents places = new AwakeStudents(() -> 3);
        List<Mock> all = Stream.generate(Mock::new).limit(6).toList();
        Set<Mock> running = new HashSet<>();
        long start = System.nanoTime();
        for (int step = 0; step < 50; step++) {
            Mock student = all.get(random.nextInt(all.size()));
            student.answer = random.nextInt(3) == 0 ? AwakeStudents.Answer.NO : AwakeStudents.Answer.YES;
            student.reluctance = random.nextInt(2);
            student.lastUse = start - 100 + step;
            AwakeStudents.Need need = random.nextInt(4) == 0 ? AwakeStudents.Need.NONE : AwakeStudents.Need.CLIENT;
            boolean hasRoom = running.contains(student) || running.size() < 3;
            Optional<Mock> best = running.stream()
                    .filter(each ->
                            !hasRoom && need != AwakeStudents.Need.NONE && each.answer == AwakeStudents.Answer.YES)
                    .min(Comparator.comparingInt(Mock::reluctance).thenComparingLong(Mock::lastUse));
            slept.clear();

            assertThat(places.admit(student, need)).isEqualTo(hasRoom || best.isPresent());
            assertThat(slept).isEqualTo(best.stream().toList());
            best.ifPresent(running::remove);
            if (hasRoom || best.isPresent()) {
                running.add(student);
            }
            if (random.nextInt(8) == 0) {
                places.leave(student);
                running.remove(student);
            }
            assertThat(places.count()).isEqualTo(running.size()).isLessThanOrEqualTo(3);
        }
    }

    @Test
    void aNewcomerWaitsForOneThatIsOnlyBusy() throws InterruptedException {
        limit = 1;
        Mock busy = new Mock();
        busy.answer = AwakeStudents.Answer.LATER;
        awake.admit(busy, AwakeStudents.Need.NONE);
        CompletableFuture<Boolean> admitted =
                CompletableFuture.supplyAsync(() -> awake.admit(new Mock(), AwakeStudents.Need.REQUEST));
        busy.asked.await();
        assertThat(admitted).isNotDone();
        busy.answer = AwakeStudents.Answer.YES;
        assertThat(admitted.join()).isTrue();
        assertThat(slept).containsExactly(busy);
    }

    @Test
    void aLoweredLimitPutsThoseWithoutClientsToSleep() {
        List<Mock> all = Stream.generate(Mock::new).limit(3).toList();
        all.forEach(student -> awake.admit(student, AwakeStudents.Need.NONE));
        all.get(0).answer = AwakeStudents.Answer.NO;
        limit = 1;
        awake.shrink();
        assertThat(slept).containsExactlyInAnyOrder(all.get(1), all.get(2));
    }
}
