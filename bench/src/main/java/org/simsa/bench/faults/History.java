package org.simsa.bench.faults;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiPredicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What the clients were answered in one schedule, and the rules that this must obey. Times are of one clock. */
public final class History {
    /**
     * One answer.
     *
     * @param token the request: its client's name, a dot, and a number that counts up
     * @param detail the instance that saw it, or the number that it was stored under
     */
    public record Answer(String token, long sentAt, long answeredAt, String detail) {
        long number() {
            return Long.parseLong(detail);
        }
    }

    private static final int MOST_REPORTED = 3;

    private History() {}

    /** Each request is seen once, in its client's order, and two instances never take turns. */
    public static List<String> checkSeen(List<Answer> seen) {
        List<String> found = new ArrayList<>(
                checkSequence("request", seen.stream().map(Answer::token).toList()));
        Map<String, Long> firstAnswer = new TreeMap<>();
        Map<String, Long> lastRequest = new TreeMap<>();
        for (Answer answer : seen) {
            firstAnswer.merge(answer.detail(), answer.answeredAt(), Math::min);
            lastRequest.merge(answer.detail(), answer.sentAt(), Math::max);
        }
        BiPredicate<String, String> answersAfter =
                (one, other) -> requireNonNull(lastRequest.get(one)) > requireNonNull(firstAnswer.get(other));
        for (String one : firstAnswer.keySet()) {
            for (String other : firstAnswer.keySet()) {
                if (one.compareTo(other) < 0 && answersAfter.test(one, other) && answersAfter.test(other, one)) {
                    found.add("two instances answered at once: " + one + " and " + other);
                }
            }
        }
        return found;
    }

    /**
     * The count never falls behind a write that was acknowledged, and the store still has each of them.
     *
     * @param floor the highest write that earlier schedules had acknowledged
     * @param store what the store held afterwards
     */
    public static List<String> checkStored(List<Answer> stored, Answer floor, Map<String, String> store) {
        List<String> found = new ArrayList<>();
        for (Answer write : stored) {
            long before = Stream.concat(Stream.of(floor), stored.stream())
                    .filter(earlier -> earlier.answeredAt() < write.sentAt())
                    .mapToLong(Answer::number)
                    .reduce(0, Math::max);
            String kept = store.get("entry/" + write.number());
            if (write.number() <= before) {
                found.add("a write was lost: the count went back from " + before + " to " + write.number());
            } else if (!write.token().equals(kept)) {
                found.add("a write was lost: entry " + write.number() + " holds " + kept + ", not " + write.token());
            }
        }
        long highest = stored.stream().mapToLong(Answer::number).reduce(floor.number(), Math::max);
        if (Long.parseLong(store.getOrDefault("count", "0")) < highest) {
            found.add("a write was lost: " + highest + " was acknowledged, and the store holds " + store.get("count"));
        }
        return first(found);
    }

    /** Each acknowledged message is delivered, in its sender's order, and no message twice. */
    public static List<String> checkQueue(List<Answer> acknowledged, List<String> delivered) {
        Set<String> arrived = Set.copyOf(delivered);
        Set<String> promised = acknowledged.stream().map(Answer::token).collect(Collectors.toSet());
        List<String> found = new ArrayList<>();
        promised.stream()
                .filter(token -> !arrived.contains(token))
                .forEach(token -> found.add("the queue lost the acknowledged message " + token));
        // A message that got no acknowledgement may have been stored late, so only its doubling counts.
        found.addAll(checkSequence(
                "message", delivered.stream().filter(promised::contains).toList()));
        delivered.stream()
                .filter(token -> !promised.contains(token) && Collections.frequency(delivered, token) > 1)
                .forEach(token -> found.add("the message " + token + " came twice"));
        return first(found);
    }

    private static List<String> checkSequence(String what, List<String> tokens) {
        Map<String, Long> last = new HashMap<>();
        List<String> found = new ArrayList<>();
        for (String token : tokens) {
            int dot = token.lastIndexOf('.');
            long number = Long.parseLong(token.substring(dot + 1));
            Long before = last.put(token.substring(0, dot), number);
            if (before != null && before >= number) {
                found.add("the " + what + " " + token + " was doubled or out of order: it came after " + before);
            }
        }
        return first(found);
    }

    /** The longest time between the two moments in which none of these answers came. */
    public static long longestGap(List<Answer> answers, long from, long to) {
        long longest = 0;
        long last = from;
        for (long at : answers.stream().mapToLong(Answer::answeredAt).sorted().toArray()) {
            if (at > from && at < to) {
                longest = Math.max(longest, at - last);
                last = at;
            }
        }
        return Math.max(longest, to - last);
    }

    private static List<String> first(List<String> found) {
        return found.stream().limit(MOST_REPORTED).toList();
    }
}
