package org.simsa.core.checkfile;

import java.util.List;

/** What a line of a check can say. */
public enum Verb {
    JOINS("NAME joins", Role.ACTION, Scope.ANY, Argument.ROOM, Argument.OPTIONS),
    WATCHES("NAME watches", Role.ACTION, Scope.ANY, Argument.WORD, Argument.OPTIONS),
    LEAVES("NAME leaves", Role.ACTION, Scope.ANY),
    DROPS("NAME drops", Role.ACTION, Scope.ANY),
    RETURNS("NAME returns", Role.ACTION, Scope.ANY),
    STALLS("NAME stalls", Role.ACTION, Scope.NOT_LIVE),
    RESUMES("NAME resumes", Role.ACTION, Scope.NOT_LIVE),
    SAYS("NAME >", Role.ACTION, Scope.ANY, Argument.TEXT),
    SENDS("NAME sends", Role.ACTION, Scope.ANY, Argument.BYTES),
    READS("NAME <", Role.EXPECTATION, Scope.ANY, Argument.TEXT),
    HEARS_NOTHING("NAME hears nothing", Role.EXPECTATION, Scope.ANY),
    HEARS("NAME hears", Role.EXPECTATION, Scope.ANY, Argument.BYTES),
    GETS("NAME gets", Role.EXPECTATION, Scope.ANY, Argument.JSON),
    IS_REFUSED("NAME is refused", Role.EXPECTATION, Scope.ANY, Argument.TEXT),
    IS_DISCONNECTED("NAME is disconnected", Role.EXPECTATION, Scope.NOT_REPLAY),
    SEES_EXACTLY("NAME sees exactly", Role.EXPECTATION, Scope.ANY, Argument.OBJECT),
    SEES_PATCH("NAME sees patch", Role.EXPECTATION, Scope.REPLAY, Argument.LIST),
    SEES("NAME sees", Role.EXPECTATION, Scope.ANY, Argument.OBJECT),
    WAIT("wait", Role.ACTION, Scope.ANY, Argument.DURATION),
    SWAP("swap", Role.ACTION, Scope.SIMULATED),
    RESTART("restart", Role.ACTION, Scope.SIMULATED),
    SEED("seed", Role.SETUP, Scope.NOT_LIVE, Argument.NUMBER, Argument.COUNT),
    SETTING("setting", Role.SETUP, Scope.NOT_LIVE, Argument.WORD, Argument.VALUE),
    STORE_SET("store set", Role.SETUP, Scope.NOT_LIVE, Argument.WORD, Argument.VALUE),
    STORE_HAS("store has", Role.EXPECTATION, Scope.NOT_LIVE, Argument.WORD, Argument.VALUE),
    THROWS("module throws", Role.EXPECTATION, Scope.NOT_LIVE, Argument.TEXT),

    // The rest are the lines of recordings.
    REPLAY("replay", Role.SETUP, Scope.REPLAY, Argument.OBJECT),
    EXPECT_EVERYTHING("expect everything", Role.SETUP, Scope.REPLAY),
    WARNING("warning", Role.NOTE, Scope.REPLAY, Argument.TEXT),
    TIME("time", Role.SETUP, Scope.REPLAY, Argument.INSTANT),
    AT("at", Role.SETUP, Scope.REPLAY, Argument.SECONDS),
    AS("NAME as", Role.SETUP, Scope.REPLAY, Argument.OBJECT),
    ROOMS("rooms", Role.SETUP, Scope.REPLAY, Argument.OBJECT),
    LOCKED("room is locked", Role.SETUP, Scope.REPLAY),
    GIVES_WAY("NAME gives way", Role.INPUT, Scope.REPLAY),
    CREATE("create", Role.ACTION, Scope.REPLAY),
    RESTORE("restore", Role.ACTION, Scope.REPLAY, Argument.BYTES),
    CHECKPOINT("checkpoint", Role.ACTION, Scope.REPLAY, Argument.BYTES),
    START("start", Role.ACTION, Scope.REPLAY),
    RESEND("resend", Role.ACTION, Scope.REPLAY),
    STOP("stop", Role.ACTION, Scope.REPLAY),
    PATCH_WAITS("patch waits", Role.INPUT, Scope.REPLAY),
    PATCH("patch", Role.ACTION, Scope.REPLAY),
    TIMER("timer", Role.ACTION, Scope.REPLAY, Argument.NUMBER),
    ALARM("alarm", Role.ACTION, Scope.REPLAY, Argument.WORD),
    WORK("work", Role.ACTION, Scope.REPLAY, Argument.NUMBER),
    FAILED_WORK("failed work", Role.ACTION, Scope.REPLAY, Argument.NUMBER, Argument.WORD),
    ANSWER("answer", Role.ACTION, Scope.REPLAY, Argument.NUMBER, Argument.BYTES),
    FAILED_CALL("failed call", Role.ACTION, Scope.REPLAY, Argument.NUMBER, Argument.WORD),
    CLOSED_CALL("closed call", Role.ACTION, Scope.REPLAY, Argument.NUMBER, Argument.WORD),
    REFUSED_CALL("refused call", Role.ACTION, Scope.REPLAY, Argument.NUMBER, Argument.WORD),
    READ_CLOCK("read clock", Role.INPUT, Scope.REPLAY, Argument.READINGS),
    READ_SETTING("read setting", Role.INPUT, Scope.REPLAY, Argument.WORD, Argument.VALUE),
    READ_STORE("read store", Role.INPUT, Scope.REPLAY, Argument.WORD, Argument.VALUE),
    READ_KEYS("read keys", Role.INPUT, Scope.REPLAY, Argument.LIST),
    READ_FAILURE("read failure", Role.INPUT, Scope.REPLAY, Argument.WORD, Argument.WORD),
    COMMIT_FAILS("commit fails", Role.INPUT, Scope.REPLAY, Argument.WORD),
    SHARED("shared", Role.EXPECTATION, Scope.REPLAY, Argument.OBJECT),
    MODULE("module", Role.EXPECTATION, Scope.REPLAY, Argument.TEXT),
    END("end", Role.SETUP, Scope.REPLAY);

    public enum Role {
        /** It makes something happen. The inputs and expectations that follow belong to it. */
        ACTION,
        SETUP,
        /** What the module read during the action before it. */
        INPUT,
        EXPECTATION,
        NOTE
    }

    /** Where a line can work. */
    public enum Scope {
        ANY,
        NOT_LIVE,
        NOT_REPLAY,
        /** Neither live nor in a replay. */
        SIMULATED,
        REPLAY
    }

    private static final String PLAYER = "NAME ";

    private final String words;
    private final boolean hasPlayer;
    private final Role role;
    private final Scope scope;

    @SuppressWarnings("ImmutableEnumChecker")
    private final List<Argument> arguments;

    Verb(String form, Role role, Scope scope, Argument... arguments) {
        this.hasPlayer = form.startsWith(PLAYER);
        this.words = hasPlayer ? form.substring(PLAYER.length()) : form;
        this.role = role;
        this.scope = scope;
        this.arguments = List.of(arguments);
    }

    /** In lower case, and without the player's name. */
    public String words() {
        return words;
    }

    public boolean hasPlayer() {
        return hasPlayer;
    }

    public Role role() {
        return role;
    }

    public Scope scope() {
        return scope;
    }

    List<Argument> arguments() {
        return arguments;
    }
}
