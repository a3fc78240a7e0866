package org.simsa.core.events;

import java.lang.reflect.Method;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.simsa.api.Scheduled;
import org.simsa.core.atomic.Transaction;
import org.simsa.core.typed.Misuse;
import org.simsa.spi.Printable;

/** One object's alarms. Callable from any thread. */
final class Alarms {
    private static final Duration LONGEST = Duration.ofDays(3650);

    private record Wakeup(Instant time, Scheduled timer) {}

    private final Map<String, Instant> due = new TreeMap<>();

    /** A game moves its alarm on with each move, so a timer that comes too early is left to run and then set again. */
    private final Map<String, Wakeup> wakeups = new HashMap<>(2);

    private final Map<String, Method> methods;
    private final ObjectContext context;
    private boolean running;

    Alarms(Map<String, Method> methods, ObjectContext context) {
        this.methods = methods;
        this.context = context;
    }

    void set(String name, Duration delay) {
        requireMethod(name);
        if (delay.abs().compareTo(LONGEST) > 0) {
            throw new Misuse("an alarm's delay may be at most " + LONGEST.toDays() + " days");
        }
        change(name, Optional.of(context.now().plus(delay)));
        RoomObserver.tell("sets alarm %s for %s", name, delay);
    }

    void cancel(String name) {
        requireMethod(name);
        change(name, Optional.empty());
        RoomObserver.tell("cancels alarm %s", name);
    }

    private void requireMethod(String name) {
        if (!methods.containsKey(name)) {
            throw new Misuse("there is no @Alarm method named "
                    + Printable.of(name.substring(0, Math.min(name.length(), 40))) + "; "
                    + (methods.isEmpty()
                            ? "mark one, without parameters"
                            : "there are: " + String.join(", ", methods.keySet())));
        }
    }

    private void change(String name, Optional<Instant> time) {
        Optional<Instant> before = put(name, time);
        Transaction.ifUndone(() -> put(name, before));
        Transaction.whenCommitted(() -> setTimer(name));
    }

    private synchronized Optional<Instant> put(String name, Optional<Instant> time) {
        return Optional.ofNullable(time.isPresent() ? due.put(name, time.get()) : due.remove(name));
    }

    private synchronized void setTimer(String name) {
        Instant time = due.get(name);
        Wakeup set = wakeups.get(name);
        if (!running || time == null || (set != null && !set.time().isAfter(time))) {
            return;
        }
        if (set != null) {
            set.timer().cancel();
        }
        Scheduled timer = context.schedule(
                Duration.between(context.host().now(), time),
                Duration.ZERO,
                now -> new RoomEvent.AlarmDue(now.isBefore(time) ? time : now, name, time));
        wakeups.put(name, new Wakeup(time, timer));
    }

    /** Returns the method to call, if the alarm is due. It is spent then, whatever comes of the call. */
    synchronized Optional<Method> ring(RoomEvent.AlarmDue event) {
        String name = event.name();
        wakeups.computeIfPresent(name, (same, set) -> set.time().equals(event.setFor()) ? null : set);
        if (!isDue(event)) {
            setTimer(name);
            return Optional.empty();
        }
        due.remove(name);
        return Optional.ofNullable(methods.get(name));
    }

    synchronized boolean isDue(RoomEvent.AlarmDue event) {
        Instant time = due.get(event.name());
        return running && time != null && !time.isAfter(event.setFor());
    }

    /** Sets the timers, and returns the events of the alarms that have come due meanwhile, the earliest first. */
    synchronized List<RoomEvent> start() {
        running = true;
        Instant now = context.host().now();
        List<RoomEvent> overdue = new ArrayList<>();
        due.entrySet().stream().sorted(Map.Entry.comparingByValue()).forEach(alarm -> {
            if (alarm.getValue().isAfter(now)) {
                setTimer(alarm.getKey());
            } else {
                overdue.add(new RoomEvent.AlarmDue(now, alarm.getKey(), alarm.getValue()));
            }
        });
        return overdue;
    }

    synchronized void end() {
        running = false;
        wakeups.values().forEach(set -> set.timer().cancel());
        wakeups.clear();
    }

    synchronized Map<String, Instant> stored() {
        return new TreeMap<>(due);
    }

    /** @param changes collects a sentence for each alarm that is dropped */
    synchronized void restore(Map<?, ?> stored, Collection<String> changes) {
        due.clear();
        stored.forEach((name, time) -> {
            if (methods.containsKey((String) name)) {
                due.put((String) name, (Instant) time);
            } else {
                changes.add("the alarm " + name + " has no @Alarm method any more, and is dropped");
            }
        });
    }

    synchronized Optional<Instant> first() {
        return due.values().stream().min(Comparator.naturalOrder());
    }
}
