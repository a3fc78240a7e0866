package org.simsa.harness;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A student or the teacher, using a server's class API. */
public record ClassMember(ServerProcess server, String name, String token) {

    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    /** What the API answered. */
    public record Reply(int status, String body) {

        /** The body of a success. */
        public String orFail() {
            if (status != 200) {
                throw new IllegalStateException("The status was " + status + ": " + body);
            }
            return body;
        }
    }

    /** Runs {@code class add}. */
    public static List<ClassMember> add(ServerProcess server, String... names) {
        String[] words =
                Stream.concat(Stream.of("class", "add"), Stream.of(names)).toArray(String[]::new);
        return server.admin(words)
                .outOrFail()
                .lines()
                .map(line -> line.split(" ", 2))
                .map(parts -> new ClassMember(server, parts[0], parts[1]))
                .toList();
    }

    /** Runs {@code class link}. */
    public static ClassMember teacher(ServerProcess server) {
        return new ClassMember(
                server,
                "teacher",
                server.admin("class", "link").outOrFail().strip().split("#token=", 2)[1]);
    }

    public String url() {
        return "http://127.0.0.1:" + server.port(ServerProcess.HTTP_PORT);
    }

    /** @param route what follows {@code /class/} */
    public Reply request(String method, String route, String body) {
        return request(method, route, body, Simsa.PATIENCE.multipliedBy(2));
    }

    private Reply request(String method, String route, String body, Duration patience) {
        HttpRequest request = HttpRequest.newBuilder(URI.create(url() + "/class/" + route))
                .header("Authorization", "Bearer " + token)
                .timeout(patience)
                .method(method, HttpRequest.BodyPublishers.ofString(body))
                .build();
        HttpResponse<String> response =
                HTTP.sendAsync(request, HttpResponse.BodyHandlers.ofString()).join();
        return new Reply(response.statusCode(), response.body());
    }

    public String get(String route) {
        return request("GET", route, "").orFail();
    }

    /** Pushes a project of one file, {@code Main.java}. */
    public Reply push(String project, String source) {
        return push(project, Map.of("Main.java", source.getBytes(UTF_8)));
    }

    /** The paths go into the JSON as they are. */
    public Reply push(String project, Map<String, byte[]> files) {
        return request("PUT", "projects/" + project, bodyOf(files));
    }

    /** As {@link #push}, for one that may have hundreds before it. */
    public Reply pushPatiently(String project, String source) {
        return request(
                "PUT",
                "projects/" + project,
                bodyOf(Map.of("Main.java", source.getBytes(UTF_8))),
                Duration.ofMinutes(10));
    }

    private static String bodyOf(Map<String, byte[]> files) {
        return files.entrySet().stream()
                .map(file -> '"' + file.getKey() + "\":\"" + Base64.getEncoder().encodeToString(file.getValue()) + '"')
                .collect(Collectors.joining(",", "{\"binary\":{", "}}"));
    }

    /** Asks until the answer holds this text, and returns that answer. */
    public String await(String route, String text) {
        long deadline = System.nanoTime() + Simsa.PATIENCE.toNanos();
        for (String body = get(route); ; body = get(route)) {
            if (body.contains(text)) {
                return body;
            }
            if (System.nanoTime() - deadline > 0) {
                throw new IllegalStateException("'" + text + "' never came in " + body);
            }
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(50));
        }
    }

    /** The process for a {@code simsa} command, with the token in its environment. */
    public ProcessBuilder command(String... words) {
        ProcessBuilder command = Simsa.command(Simsa.distribution(), List.of(words));
        command.environment().putAll(Map.of("SIMSA_TOKEN", token, "JAVA_OPTS", "-XX:TieredStopAtLevel=1"));
        return command;
    }
}
