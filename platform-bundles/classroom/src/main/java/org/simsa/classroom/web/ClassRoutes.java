package org.simsa.classroom.web;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.simsa.classroom.data.KeptVersion;
import org.simsa.classroom.data.StoredProject;
import org.simsa.classroom.files.ClassFailure;
import org.simsa.classroom.files.ClassFiles;
import org.simsa.classroom.files.PushJson;
import org.simsa.classroom.files.PushedFiles;
import org.simsa.classroom.process.JvmStarter;
import org.simsa.classroom.students.Classroom;
import org.simsa.classroom.students.ProjectRow;
import org.simsa.classroom.students.Student;
import org.simsa.classroom.students.StudentRow;
import org.simsa.forms.Json;
import org.simsa.net.WebRequest;
import org.simsa.net.admin.Listeners;
import org.simsa.settings.catalogue.ClassSettings;
import org.simsa.spi.AdminException;
import org.simsa.spi.Names;
import org.simsa.spi.Printable;
import org.simsa.spi.admin.ChildModules;
import org.simsa.spi.admin.StatePolicy;

/** What each address of the API does. It may block briefly; a push is answered later. */
final class ClassRoutes {

    private static final Pattern PROJECT = Pattern.compile("projects/([^/]+)(/[a-z]+)?");

    private final Classroom classroom;
    private final Listeners listeners;

    ClassRoutes(Classroom classroom, Listeners listeners) {
        this.classroom = classroom;
        this.listeners = listeners;
    }

    /** Whether the answer needs the files of one of the project's versions in memory, or as much. */
    static boolean readsFiles(String method, String path) {
        Matcher project = PROJECT.matcher(path.substring(ClassApi.PATH.length()));
        return project.matches()
                && Set.of("GET", "POST/rollback", "GET/recording")
                        .contains(method + Objects.requireNonNullElse(project.group(2), ""));
    }

    /** Completes with what to send as JSON, or with the bytes of that. */
    CompletionStage<Object> answer(Caller caller, WebRequest request, byte[] body) {
        String route = request.path().substring(ClassApi.PATH.length());
        Matcher project = PROJECT.matcher(route);
        try {
            if (project.matches()) {
                String action = request.method() + Objects.requireNonNullElse(project.group(2), "");
                if (action.equals("GET/state") || action.equals("GET/rooms")) {
                    return inspect(
                            studentOf(caller, request).module(project.group(1)),
                            action,
                            request.query().getOrDefault("room", ""));
                }
                if (action.equals("GET/recording")) {
                    return CompletableFuture.completedStage(
                            recording(studentOf(caller, request).moduleName(project.group(1)), request.query()));
                }
                return request.method().equals("GET")
                        ? CompletableFuture.completedStage(
                                read(studentOf(caller, request).project(project.group(1)), action, request))
                        : change(caller, studentOf(caller, request), project.group(1), action, body);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return CompletableFuture.completedStage(
                switch (request.method() + " " + route) {
                    case "GET me" -> me(caller, request);
                    case "GET projects" ->
                        studentOf(caller, request).row().projects().stream()
                                .map(ProjectRow::toJson)
                                .toList();
                    case "GET log" ->
                        studentOf(caller, request)
                                .log()
                                .after(ClassFiles.number(request.query().get("after")))
                                .toJson();
                    case "GET students" -> students(caller);
                    default -> throw noSuchRoute();
                });
    }

    private static ClassFailure noSuchRoute() {
        return new ClassFailure(404, "The API has no such method and address.");
    }

    private Student studentOf(Caller caller, WebRequest request) {
        Student own = caller.student();
        String named = request.query().getOrDefault("student", "");
        if (own == null && named.isEmpty()) {
            throw new ClassFailure(400, "With the teacher's token, add ?student=NAME.");
        }
        if (own != null && !named.isEmpty() && !Names.fold(named).equals(Names.fold(own.name()))) {
            throw new ClassFailure(403, "Only the teacher may name another student.");
        }
        return own != null ? own : classroom.student(named);
    }

    private Object me(Caller caller, WebRequest request) {
        Student student = caller.student();
        JvmStarter starter = classroom.services().starter();
        String warning = Stream.of(
                        isExposed(request)
                                ? "Your token travels over plain HTTP, where others on the network can read it."
                                : "",
                        starter.wantsSandbox()
                                ? starter.problem()
                                : "This server runs pushed code without a sandbox, so students' code can read and change each other's work.")
                .filter(sentence -> !sentence.isEmpty())
                .collect(Collectors.joining(" "));
        Map<String, @Nullable Object> me = new LinkedHashMap<>();
        me.put("name", student == null ? "teacher" : student.name());
        me.put("teacher", student == null);
        me.put("warning", warning.isEmpty() ? null : warning);
        me.put("projectSize", classroom.services().settings().get(ClassSettings.PROJECT_SIZE));
        return me;
    }

    /** A proxy says how it was reached. Whoever forges that loses only their own warning. */
    private boolean isExposed(WebRequest request) {
        String scheme = request.headers().getOrDefault("x-forwarded-proto", "");
        boolean encrypted = scheme.isEmpty()
                ? listeners.ports().stream().anyMatch(port -> port.name().equals("http") && port.tls())
                : scheme.equalsIgnoreCase("https");
        return !encrypted && !request.address().matches("127\\..*|[0:]+1");
    }

    private Object students(Caller caller) {
        if (caller.student() != null) {
            throw new ClassFailure(403, "Only the teacher may list the students.");
        }
        return classroom.rows().stream().map(StudentRow::toJson).toList();
    }

    private static Object read(StoredProject project, String action, WebRequest request) throws IOException {
        if (action.equals("GET/versions")) {
            return project.description().versions().stream()
                    .map(KeptVersion::toJson)
                    .toList();
        }
        if (!action.equals("GET")) {
            throw noSuchRoute();
        }
        String wanted = request.query().getOrDefault("version", "");
        long version = wanted.isEmpty() ? project.description().current() : ClassFiles.number(wanted);
        return PushJson.write(project.files(wanted), version);
    }

    private Object recording(String module, Map<String, String> query) {
        try {
            List<String> lines = classroom
                    .services()
                    .hosts()
                    .recordings()
                    .flatMap(all -> all.read(module, query.getOrDefault("room", ""), query.containsKey("all")))
                    .orElseThrow(() -> new AdminException(
                            Printable.of(module) + " has no recording. One begins when a client joins it."));
            return Json.of("check", String.join("\n", lines) + "\n");
        } catch (AdminException none) {
            throw new ClassFailure(404, String.valueOf(none.getMessage()));
        }
    }

    private static CompletionStage<Object> inspect(ChildModules.Child module, String action, String room) {
        if (action.equals("GET/state")) {
            return module.keptFields(room)
                    .thenApply(fields -> fields.stream()
                            .map(field -> Json.of("room", field.room(), "field", field.name(), "value", field.value()))
                            .toList());
        }
        return module.rooms()
                .thenApply(rooms -> rooms.stream()
                        .map(each -> Json.of(
                                "room",
                                each.name(),
                                "clients",
                                each.clients(),
                                "size",
                                each.size() == Integer.MAX_VALUE ? "any" : each.size(),
                                "state",
                                each.state()))
                        .toList());
    }

    private CompletionStage<Object> change(Caller caller, Student student, String project, String action, byte[] body) {
        boolean teacher = caller.student() == null;
        if (teacher && !action.equals("POST/stop")) {
            throw new ClassFailure(403, "The teacher's token may read and stop a project, and no more.");
        }
        if (action.equals("DELETE")) {
            return student.delete(project).thenApply(done -> Json.of("deleted", project));
        }
        CompletionStage<Void> change = switch (action) {
            case "PUT" ->
                student.push(
                        project,
                        PushJson.read(body, classroom.services().settings().get(ClassSettings.PROJECT_SIZE)));
            case "POST/rollback" -> student.rollback(project, versionIn(json(body)));
            case "POST/stop" -> student.stop(project, teacher ? "the teacher" : "you");
            case "POST/reload" -> student.module(project).reload(StatePolicy.KEEP);
            case "DELETE/state" -> student.module(project).dropState();
            default -> throw noSuchRoute();
        };
        return change.thenApply(done -> student.row(project).toJson());
    }

    private static long versionIn(Map<String, Object> body) {
        long version = ClassFiles.number(body.get("version"));
        if (version == 0) {
            throw new ClassFailure(400, "Name the version by its number, as in {\"version\":3}.");
        }
        return version;
    }

    private static Map<String, Object> json(byte[] body) {
        String text =
                PushedFiles.textOf(body).orElseThrow(() -> new ClassFailure(400, "The body must be JSON in UTF-8."));
        try {
            return Json.readObject(text.replaceFirst("^\uFEFF", ""));
        } catch (IllegalArgumentException e) {
            throw new ClassFailure(400, String.valueOf(e.getMessage()));
        }
    }
}
