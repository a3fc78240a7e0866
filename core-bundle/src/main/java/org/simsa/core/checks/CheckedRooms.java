package org.simsa.core.checks;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.simsa.api.SimsaModule;
import org.simsa.core.delivery.ModuleThread;
import org.simsa.core.events.RoomObserver;
import org.simsa.core.events.RoomRandom;
import org.simsa.core.recording.VersionRecorder;
import org.simsa.spi.guard.CodeOwner;
import org.simsa.spi.guard.Stacks;

/** Gives the rooms of one check their seeds and clocks. Callable from any thread. */
final class CheckedRooms {
    /** By the room's name. Rooms may start at the same time, so a seed must not depend on their order. */
    private final Map<String, Integer> created = new HashMap<>();

    private final Map<String, RoomRandom> chances = new HashMap<>();
    private final CheckState checkState;
    private final SteppedThread thread;
    private long seed;
    private long drawn;
    private volatile boolean hasOwnThreads;
    private volatile boolean hasAwaitedWork;

    CheckedRooms(CheckState checkState, SteppedThread thread) {
        this.checkState = checkState;
        this.thread = thread;
    }

    synchronized RoomObserver observe(String room, RoomRandom chance) {
        chance.moveTo(seedOf(room, created.merge(room, 1, Integer::sum)), drawn);
        chances.put(room, chance);
        SimulatedClock clock = new SimulatedClock();
        return new SimulatedObserver(chance, checkState) {
            @Override
            long readClock() {
                return clock.read(VersionRecorder.nanosOf(thread.now()));
            }

            @Override
            public void cannotReplay(String what) {
                if (what.contains("thread")) {
                    hasOwnThreads = true;
                }
            }

            @Override
            protected void did(String what, Object[] values) {
                if (what.startsWith("waits for work")) {
                    hasAwaitedWork = true;
                }
            }
        };
    }

    private long seedOf(String room, int count) {
        return new SplittableRandom(seed).nextLong() + 1_000_003L * room.hashCode() + count;
    }

    /** The rooms that run go on as new ones would start. */
    synchronized void reseed(long next, long alreadyDrawn) {
        seed = next;
        drawn = alreadyDrawn;
        created.replaceAll((room, count) -> 1);
        chances.forEach((room, chance) -> chance.moveTo(seedOf(room, 1), drawn));
    }

    /** Whether something may still come when the host is idle. */
    boolean hasOwnThreads() {
        return hasOwnThreads;
    }

    boolean hasAwaitedWork() {
        return hasAwaitedWork;
    }

    private static Stream<Thread> threadsOf(List<Class<? extends SimsaModule>> code) {
        return CodeOwner.allThreads()
                .filter(thread -> CodeOwner.of(thread)
                        .filter(owner -> code.stream()
                                .anyMatch(type -> type.getClassLoader().equals(owner.getParent())))
                        .isPresent());
    }

    /** Of a thread that is in a callback. */
    StackTraceElement[] busyStack(List<Class<? extends SimsaModule>> code) {
        return threadsOf(code)
                .filter(ModuleThread.class::isInstance)
                .map(Thread::getStackTrace)
                .filter(stack -> Stream.of(stack).anyMatch(Stacks::isForeign))
                .findFirst()
                .orElse(new StackTraceElement[0]);
    }

    void interrupt(List<Class<? extends SimsaModule>> code) {
        threadsOf(code).forEach(Thread::interrupt);
    }
}
