package org.simsa.core.checks;

import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.simsa.core.checkfile.CheckLine;
import org.simsa.core.checkfile.CheckText;
import org.simsa.spi.guard.Stacks;

/** Ends a check at the line that is being run. */
public final class CheckFailure extends RuntimeException {
    private static final long serialVersionUID = 1L;

    final String expected;
    final String came;
    final transient List<String> differences;

    /** The line that is to blame, if it is an earlier one. */
    transient @Nullable CheckLine line;

    String exception = "";

    public CheckFailure(String sentence) {
        this(sentence, "", "", List.of());
    }

    CheckFailure(String sentence, String expected, String came, List<String> differences) {
        super(sentence, null, false, false);
        this.expected = expected;
        this.came = came;
        this.differences = differences;
    }

    CheckFailure at(@Nullable CheckLine earlier) {
        line = earlier;
        return this;
    }

    CheckFailure with(String stack) {
        exception = stack;
        return this;
    }

    static CheckFailure stuck(Duration limit, StackTraceElement[] stack) {
        return new CheckFailure("The module is still busy after " + CheckText.duration(limit) + Stacks.place(stack)
                        + ": an endless loop, or a wait.")
                .with(Stream.of(stack).anyMatch(Stacks::isForeign) ? "It is here:" + Stacks.frames(stack) : "");
    }
}
