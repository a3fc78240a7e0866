package org.simsa.classroom.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import org.simsa.classroom.files.ClassFailure;
import org.simsa.classroom.files.PushedFiles;
import org.simsa.classroom.process.ClassThreads;
import org.simsa.classroom.students.Classroom;
import org.simsa.forms.Json;
import org.simsa.net.WebRequest;
import org.simsa.net.WebResponse;
import org.simsa.net.admin.ApiHandler;
import org.simsa.net.admin.Listeners;
import org.simsa.settings.catalogue.ClassSettings;
import org.simsa.spi.settings.LimitSettings;
import org.simsa.spi.settings.Settings;

/** {@code /class/}: admits a request on the router thread, and has {@link ClassRoutes} answer it on another. */
public final class ClassApi implements ApiHandler {

    static final String PATH = "/class/";

    private static final int SMALL_BODY = 64 * 1024;

    /** What {@code Retry-After} says when the server is busy, and when an address has sent too many wrong tokens. */
    private static final int BUSY_SECONDS = 5;

    private static final int GUESSING_SECONDS = 60;

    private final ThreadPoolExecutor workers = ClassThreads.pool("web", 4, 1024);
    private final Classroom classroom;
    private final TokenCheck tokens;
    private final ClassRoutes routes;

    public ClassApi(Classroom classroom, Listeners listeners) {
        this.classroom = classroom;
        this.tokens = new TokenCheck(classroom);
        this.routes = new ClassRoutes(classroom, listeners);
    }

    @Override
    public boolean covers(String path) {
        return path.startsWith(PATH);
    }

    /** Only a student can make the server hold more than any other request could. */
    @Override
    public BodyLimit bodyLimit(String method, String path, String authorization) {
        Settings settings = classroom.services().settings();
        long size = settings.get(ClassSettings.PROJECT_SIZE);
        String token = TokenCheck.tokenIn(authorization);
        boolean student = classroom.ownerOfToken(token).isPresent();
        if (method.equals("PUT")) {
            // Base64 and JSON's escapes make it longer. Anyone else's is thrown away, and then refused for its token.
            return new BodyLimit(2 * size + SMALL_BODY, failure(PushedFiles.tooLarge(size)), student, 0);
        }
        boolean known = student || classroom.isTeachers(token);
        return new BodyLimit(
                student ? SMALL_BODY : settings.get(LimitSettings.PAYLOAD),
                failure(new ClassFailure(413, "Only a student's push may be this large.")),
                student,
                known && ClassRoutes.readsFiles(method, path) ? 2 * size : 0);
    }

    @Override
    public CompletionStage<WebResponse> handle(WebRequest request, byte[] body) {
        try {
            classroom.requireKnown();
            if (!classroom.exists()) {
                throw new ClassFailure(404, "This server has no class. The teacher starts one with 'class add NAME'.");
            }
            Caller caller;
            try {
                caller = tokens.identify(request);
            } catch (ClassFailure unknown) {
                return CompletableFuture.completedStage(failure(unknown, GUESSING_SECONDS));
            }
            if (!caller.requests().take(1)
                    || !(request.method().equals("GET") || caller.changes().take(1))
                    || !caller.underWay().tryAcquire()) {
                throw new ClassFailure(429, "Too many requests came with this token. Wait a moment.");
            }
            return answer(caller, request, body)
                    .whenComplete((response, failure) -> caller.underWay().release());
        } catch (ClassFailure refused) {
            return CompletableFuture.completedStage(failure(refused));
        }
    }

    private CompletionStage<WebResponse> answer(Caller caller, WebRequest request, byte[] body) {
        try {
            return CompletableFuture.supplyAsync(() -> routes.answer(caller, request, body), workers)
                    .thenCompose(later -> later)
                    .handle((value, thrown) ->
                            thrown == null ? json(200, value, Map.of()) : failure(ClassFailure.of(thrown)));
        } catch (RejectedExecutionException full) {
            return CompletableFuture.completedStage(failure(new ClassFailure(503, "The server is busy. Try again.")));
        }
    }

    private WebResponse failure(ClassFailure failure) {
        return failure(failure, BUSY_SECONDS);
    }

    private WebResponse failure(ClassFailure failure, int retrySeconds) {
        Map<String, Object> body = Json.of("error", failure.sentence());
        body.putAll(failure.details());
        Map<String, String> headers = Map.of();
        if (failure.status() == 401) {
            headers = Map.of("WWW-Authenticate", "Bearer");
        } else if (passesWithTime(failure)) {
            headers = Map.of("Retry-After", Integer.toString(retrySeconds));
        }
        return json(failure.status(), body, headers);
    }

    /** A missing sandbox does not: that takes the teacher. */
    private boolean passesWithTime(ClassFailure failure) {
        return failure.status() == 429
                || (failure.status() == 503
                        && !failure.sentence()
                                .equals(classroom.services().starter().knownProblem()));
    }

    private static WebResponse json(int status, Object value, Map<String, String> headers) {
        byte[] body =
                value instanceof byte[] written ? written : Json.write(value).getBytes(UTF_8);
        return new WebResponse(status, "application/json", body, headers);
    }
}
