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
        if (!student && !classroom.isTeachers(token)) {
            return new BodyLimit(
                    settings.get(LimitSettings.PAYLOAD),
                    failure(new ClassFailure(413, "A request of this size needs a student's token.")),
                    false,
                    0);
        }
        if (student && method.equals("PUT")) {
            // Base64 and JSON's escapes make it longer.
            return new BodyLimit(2 * size + SMALL_BODY, failure(PushedFiles.tooLarge(size)), true, 0);
        }
        return new BodyLimit(
                student ? SMALL_BODY : settings.get(LimitSettings.PAYLOAD),
                failure(new ClassFailure(413, "Only a student's push may be this large.")),
                student,
                ClassRoutes.readsFiles(method, path) ? 2 * size : 0);
    }

    @Override
    public CompletionStage<WebResponse> handle(WebRequest request, byte[] body) {
        try {
            classroom.requireKnown();
            if (!classroom.exists()) {
                throw new ClassFailure(404, "This server has no class. The teacher starts one with 'class add NAME'.");
            }
            Caller caller = tokens.identify(request);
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

    private static WebResponse failure(ClassFailure failure) {
        Map<String, Object> body = Json.of("error", failure.sentence());
        body.putAll(failure.details());
        return json(failure.status(), body, failure.status() == 401 ? Map.of("WWW-Authenticate", "Bearer") : Map.of());
    }

    private static WebResponse json(int status, Object value, Map<String, String> headers) {
        byte[] body =
                value instanceof byte[] written ? written : Json.write(value).getBytes(UTF_8);
        return new WebResponse(status, "application/json", body, headers);
    }
}
