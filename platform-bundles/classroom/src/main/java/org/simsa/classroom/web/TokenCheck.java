package org.simsa.classroom.web;

import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.simsa.classroom.data.ClassRegister;
import org.simsa.classroom.files.ClassFailure;
import org.simsa.classroom.students.Classroom;
import org.simsa.classroom.students.Student;
import org.simsa.net.WebRequest;
import org.simsa.spi.settings.LimitSettings;

/** Finds who a request is from, and throttles guesses. For the router thread. */
final class TokenCheck {

    private static final long MINUTE_NANOS = TimeUnit.MINUTES.toNanos(1);
    private static final int MOST_REMEMBERED = 10_000;

    private final Map<String, Integer> wrongGuesses = new HashMap<>();

    /**
     * Each token's hash with an address where it has worked. A whole class may share an address, and those who have
     * signed in go on while a classmate's guesses have it blocked.
     */
    private final Set<String> proven = new LinkedHashSet<>();

    private final Map<Student, Caller> callers = new HashMap<>();
    private final Caller teacher = Caller.of(null);
    private final Classroom classroom;
    private long minuteBegan = System.nanoTime();

    TokenCheck(Classroom classroom) {
        this.classroom = classroom;
    }

    static String tokenIn(String authorization) {
        return authorization.regionMatches(true, 0, "Bearer ", 0, 7)
                ? authorization.substring(7).strip()
                : "";
    }

    /** @throws ClassFailure with status 401 or 429 */
    Caller identify(WebRequest request) {
        String token = tokenIn(request.headers().getOrDefault("authorization", ""));
        if (token.isEmpty()) {
            throw new ClassFailure(401, "Send your token as the header Authorization: Bearer TOKEN.");
        }
        if (System.nanoTime() - minuteBegan > MINUTE_NANOS) {
            wrongGuesses.clear();
            minuteBegan = System.nanoTime();
        }
        // One IPv6 host has a whole network of addresses to choose from.
        String network = request.address().replaceFirst("^((\\w+:){4}).*", "$1");
        String use = ClassRegister.hashOf(token) + network;
        boolean blocked = wrongGuesses.size() >= MOST_REMEMBERED
                || wrongGuesses.getOrDefault(network, 0)
                        >= classroom.services().settings().get(LimitSettings.WRONG_KEYS);
        if (blocked && !proven.contains(use)) {
            throw new ClassFailure(
                    429, "Too many wrong tokens came from this address (limit.wrong-keys). Wait a minute.");
        }
        Optional<Caller> caller = classroom.isTeachers(token)
                ? Optional.of(teacher)
                : classroom.ownerOfToken(token).flatMap(classroom::findStudent).map(this::callerOf);
        if (caller.isEmpty()) {
            wrongGuesses.merge(network, 1, Integer::sum);
            throw new ClassFailure(401, "This token is wrong, or has been replaced. Your teacher can make a new one.");
        }
        if (proven.add(use) && proven.size() > MOST_REMEMBERED) {
            proven.remove(proven.iterator().next());
        }
        return caller.get();
    }

    private Caller callerOf(Student student) {
        if (!callers.containsKey(student)) {
            callers.keySet().retainAll(classroom.students());
        }
        return callers.computeIfAbsent(student, Caller::of);
    }
}
