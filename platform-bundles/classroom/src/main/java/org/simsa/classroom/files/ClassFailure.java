package org.simsa.classroom.files;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletionException;
import org.simsa.api.StoreException;
import org.slf4j.LoggerFactory;

/** A request that is not carried out, with the HTTP status and the sentence that say why. */
public final class ClassFailure extends RuntimeException {

    private static final long serialVersionUID = 1L;

    private final int status;
    private final transient Map<String, Object> details;

    public ClassFailure(int status, String sentence) {
        this(status, sentence, Map.of());
    }

    /** @param details further members of the answer's JSON */
    public ClassFailure(int status, String sentence, Map<String, Object> details) {
        super(sentence);
        this.status = status;
        this.details = details;
    }

    /** The pushed code does not serve. */
    public static ClassFailure ofCode(String sentence) {
        return new ClassFailure(422, sentence, Map.of("errors", List.of()));
    }

    public static ClassFailure stopping() {
        return new ClassFailure(503, "The server is stopping.");
    }

    /** Whether it is the pushed code's doing, and not the server's. */
    public boolean isOfCode() {
        return status == 422;
    }

    /** What went wrong in a task, whatever wraps it. */
    public static ClassFailure of(Throwable thrown) {
        if (thrown instanceof ClassFailure failure) {
            return failure;
        }
        if ((thrown instanceof CompletionException || thrown instanceof UncheckedIOException)
                && thrown.getCause() != null) {
            return of(thrown.getCause());
        }
        if (thrown instanceof StoreException) {
            // The store has logged it.
            return new ClassFailure(500, "The server cannot use its database. " + thrown.getMessage());
        }
        LoggerFactory.getLogger("org.simsa.class").error("A request of the class failed", thrown);
        return new ClassFailure(
                500,
                thrown instanceof IOException
                        ? "The server cannot use its files: " + thrown.getMessage()
                        : "The server failed; see its log.");
    }

    public int status() {
        return status;
    }

    public String sentence() {
        return String.valueOf(getMessage());
    }

    public Map<String, Object> details() {
        return details;
    }
}
