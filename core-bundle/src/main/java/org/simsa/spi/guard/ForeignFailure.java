package org.simsa.spi.guard;

import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A call into foreign code threw, or did not return in time. This holds a copy of the exception's text, frames and
 * causes, so logging it runs none of that code. Its message is one printable line.
 */
public final class ForeignFailure extends Exception {
    private static final long serialVersionUID = 1L;

    private final transient @Nullable Throwable thrown;
    private transient BooleanSupplier ended = () -> true;

    ForeignFailure(
            @Nullable Throwable thrown, String headline, StackTraceElement[] stack, @Nullable ForeignFailure cause) {
        super(headline, cause);
        this.thrown = thrown;
        setStackTrace(stack);
    }

    /** Copies any exception, in bounded time, whatever its own methods do. */
    public static ForeignFailure of(Throwable thrown) {
        return thrown instanceof ForeignFailure copy ? copy : ExceptionCopier.copy(thrown);
    }

    static ForeignFailure late(Duration limit, Thread running, BooleanSupplier ended) {
        ForeignFailure failure = new ForeignFailure(
                null, "did not return within " + limit.toMillis() + " ms", running.getStackTrace(), null);
        failure.ended = ended;
        return failure;
    }

    /** Whether the call is over by now. A late call that is over was slow rather than stuck. */
    public boolean hasEnded() {
        return ended.getAsBoolean();
    }

    /** Whether the call was still running at its deadline. The stack trace then shows where. */
    public boolean isLate() {
        return thrown == null;
    }

    /** The exception itself, to test its type or to hand it back to foreign code. Call none of its methods. */
    public Optional<Throwable> thrown() {
        return Optional.ofNullable(thrown);
    }

    /** The exception's type and place without its message, which may hold a user's text. */
    public String kind() {
        return (thrown == null ? "a timeout" : thrown.getClass().getSimpleName()) + Stacks.place(getStackTrace());
    }

    /** Whether the foreign code threw it on purpose, with a message, rather than the JVM or a library. */
    public boolean isDeliberate() {
        StackTraceElement[] stack = getStackTrace();
        boolean byJvm = thrown instanceof NullPointerException
                || thrown instanceof IndexOutOfBoundsException
                || thrown instanceof ClassCastException
                || thrown instanceof ArithmeticException
                || thrown instanceof Error;
        return !byJvm
                && stack.length > 0
                && Stacks.isForeign(stack[0])
                && toString().contains(": ");
    }

    /** What the client that caused it may be told: a deliberate exception's message, and otherwise its kind. */
    public String forSender() {
        return isDeliberate() ? toString().split(": ", 2)[1] : kind();
    }

    /** Follows the call's name in a sentence, such as {@code threw java.lang.Error: oops at Shout.java:7}. */
    public String predicate() {
        String place = Stacks.place(getStackTrace());
        return isLate() ? this + "; it is stuck" + place : "threw " + this + place;
    }

    /** The exception and its causes, each with its frames. */
    public String describe() {
        return Stream.<Throwable>iterate(this, Objects::nonNull, Throwable::getCause)
                .map(cause -> cause + Stacks.frames(cause.getStackTrace()))
                .collect(Collectors.joining("\nCaused by: "));
    }

    @Override
    public String toString() {
        return String.valueOf(getMessage());
    }
}
