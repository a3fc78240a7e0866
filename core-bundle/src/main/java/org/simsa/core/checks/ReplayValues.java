package org.simsa.core.checks;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Message;
import org.simsa.api.StoreException;
import org.simsa.core.checkfile.CheckLine;
import org.simsa.core.checkfile.Verb;
import org.simsa.core.storage.MemoryValues;

/** The store of a replay. It gives the recorded answers first, and then goes by what it has seen. */
final class ReplayValues extends MemoryValues {
    /** By key; for listings, under an empty one. Each is a line of the step that is running. */
    private final Map<String, Deque<CheckLine>> answers = new HashMap<>();

    private @Nullable String commitFailure;

    synchronized void expect(CheckLine input) {
        if (input.verb() == Verb.COMMIT_FAILS) {
            commitFailure = input.value(0);
        } else {
            answers.computeIfAbsent(input.verb() == Verb.READ_KEYS ? "" : input.value(0), first -> new ArrayDeque<>())
                    .add(input);
        }
    }

    /** Edited code may read less than was recorded, or read it in a later step. */
    synchronized void endStep(String module) {
        if (!answers.isEmpty()) {
            answers.values().stream()
                    .flatMap(Deque::stream)
                    .filter(line ->
                            line.verb() == Verb.READ_STORE && !of(module).containsKey(line.<String>value(0)))
                    .forEach(line -> set(module, line));
            answers.clear();
        }
        commitFailure = null;
    }

    void set(String module, CheckLine line) {
        line.<Optional<Message>>value(1)
                .ifPresentOrElse(
                        value -> put(module, line.value(0), value.bytes()), () -> remove(module, line.value(0)));
    }

    private synchronized Optional<CheckLine> nextAnswer(String key) {
        Optional<CheckLine> line = Optional.ofNullable(answers.get(key)).map(Deque::poll);
        if (line.isPresent() && line.get().verb() == Verb.READ_FAILURE) {
            throw new StoreException(line.get().value(1));
        }
        return line;
    }

    @Override
    public Optional<byte[]> get(String module, String key) {
        nextAnswer(key).ifPresent(line -> set(module, line));
        return super.get(module, key);
    }

    @Override
    public List<String> keys(String module, String prefix, String after, int limit) {
        return nextAnswer("")
                .map(line ->
                        line.<List<?>>value(0).stream().map(String::valueOf).toList())
                .orElseGet(() -> super.keys(module, prefix, after, limit));
    }

    @Override
    public synchronized CompletionStage<Void> apply(List<Value> writes, List<Value> expected) {
        String reason = commitFailure;
        commitFailure = null;
        return reason == null
                ? super.apply(writes, expected)
                : CompletableFuture.failedStage(new StoreException(reason));
    }
}
