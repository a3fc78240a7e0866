package org.simsa.launcher.push;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.UnknownHostException;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Supplier;
import javax.net.ssl.HttpsURLConnection;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;
import org.simsa.forms.Json;
import org.simsa.launcher.cli.Arguments;
import org.simsa.launcher.cli.ClassLogin;
import org.simsa.launcher.cli.CommandFailure;
import org.simsa.launcher.cli.Terminals;
import org.simsa.launcher.cli.TrustedCertificates;
import org.simsa.spi.Printable;

/** A class's server as the command line and the saved login name it, and requests to its HTTP API. */
final class ClassServer {

    static final String HELP = """
              --server URL       the server, such as http://10.0.0.5:12380 (default: that of 'simsa login')
              --trust FILE       for https, trust the certificates in this PEM file

            Your token is taken from the environment variable SIMSA_TOKEN, or from 'simsa login'.
            """;

    private static final int HTTP_PORT = 12380;
    private static final int CONNECT_MILLIS = 10_000;
    private static final int ANSWER_MILLIS = 12 * 60_000;

    private static final int MOST_TRIES = 5;

    /** A server that asks for a longer wait is not tried again. */
    private static final int LONGEST_WAIT_SECONDS = 30;

    /**
     * The server's answer, whether or not it has done what was asked.
     *
     * @param retrySeconds when the server says to try again; negative if it does not
     */
    record Answer(int status, @Nullable Object json, int retrySeconds) {

        boolean isWorthRetrying() {
            return (status == 429 || status == 503) && retrySeconds >= 0 && retrySeconds <= LONGEST_WAIT_SECONDS;
        }

        boolean isOk() {
            return status == HttpURLConnection.HTTP_OK;
        }

        Map<String, Object> object() {
            return Json.object(json);
        }

        String text(String name) {
            return Json.text(object().get(name));
        }

        Answer orFail() {
            if (!isOk()) {
                throw new CommandFailure(Printable.of(text("error")));
            }
            return this;
        }
    }

    private String url = "";
    private String trust = "";
    private String token = "";

    /** Takes the next option if it is one of {@link #HELP}. */
    boolean takeOption(Arguments arguments) {
        return arguments.option("--server", this::setUrl)
                || arguments.option(
                        "--trust",
                        file -> trust = Path.of(file).toAbsolutePath().toString());
    }

    /** A bare host will do, and so will the studio's address. */
    void setUrl(String given) {
        String whole =
                given.contains("://") ? given : "http://" + given + (given.matches("[^:/]*") ? ":" + HTTP_PORT : "");
        url = whole.replaceFirst("/studio(/.*|#.*)?$", "").replaceFirst("/+$", "");
        try {
            if (url.matches("https?://.+") && new URI(url).getAuthority() != null) {
                return;
            }
        } catch (URISyntaxException e) {
            // Said below.
        }
        throw CommandFailure.usage("'" + Printable.of(url) + "' is no address such as http://10.0.0.5:12380.");
    }

    /** Fills in what the command line left out. A saved token is sent only to the server that it was saved for. */
    void logIn() {
        complete(saved -> ClassLogin.tokenOfEnvironment().or(() -> saved.map(ClassLogin::token)));
    }

    /** The same with a new token, which is asked for if none is given. */
    ClassLogin logIn(String given, Supplier<Optional<String>> asked) {
        return complete(saved -> Optional.of(given)
                .filter(word -> !word.isEmpty())
                .or(ClassLogin::tokenOfEnvironment)
                .or(asked));
    }

    private ClassLogin complete(Function<Optional<ClassLogin>, Optional<String>> tokens) {
        Optional<ClassLogin> saved = ClassLogin.saved().filter(login -> url.isEmpty() || url.equals(login.server()));
        url = saved.map(ClassLogin::server).orElse(url);
        trust = trust.isEmpty() ? saved.map(ClassLogin::trust).orElse("") : trust;
        if (url.isEmpty()) {
            throw CommandFailure.usage("Name the server with --server URL, or run 'simsa login URL' once.");
        }
        token = tokens.apply(saved)
                .orElseThrow(() -> new CommandFailure(
                        "There is no token for " + url + ". Run 'simsa login " + url + "', or set SIMSA_TOKEN."));
        if (!token.matches("[!-~]+")) {
            throw new CommandFailure(
                    "That is not a token. One is a single word that starts with " + ClassLogin.TOKEN_START);
        }
        return new ClassLogin(url, token, trust);
    }

    /** Asks who the token's holder is, and prints the server's warning if it has one. */
    Answer me() {
        Answer me = request("GET", "me", null).orFail();
        if (!me.text("warning").isEmpty()) {
            Terminals.errors().println("Warning: " + Printable.of(me.text("warning")));
        }
        return me;
    }

    String url() {
        return url;
    }

    /** As {@link #requestOnce}, but it tries again a few times while the server is busy, and says so. */
    Answer request(String method, String route, @Nullable Object body) {
        Answer answer = requestOnce(method, route, body);
        for (int tries = 1; tries < MOST_TRIES && answer.isWorthRetrying(); tries++) {
            // Longer each time, and by chance, so that a whole class does not come back at the same moment.
            int seconds =
                    answer.retrySeconds() + ThreadLocalRandom.current().nextInt(tries * answer.retrySeconds() + 1);
            Terminals.errors().println(Printable.of(answer.text("error")) + " Trying again in " + seconds + " s.");
            try {
                TimeUnit.SECONDS.sleep(seconds);
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                return answer;
            }
            answer = requestOnce(method, route, body);
        }
        return answer;
    }

    /** @throws CommandFailure if no answer of the API comes */
    Answer requestOnce(String method, String route, @Nullable Object body) {
        try {
            HttpURLConnection http = (HttpURLConnection)
                    URI.create(url + "/class/" + route).toURL().openConnection();
            if (http instanceof HttpsURLConnection secure && !trust.isEmpty()) {
                secure.setSSLSocketFactory(
                        TrustedCertificates.in(Path.of(trust)).getSocketFactory());
            }
            http.setRequestMethod(method);
            http.setInstanceFollowRedirects(false);
            http.setConnectTimeout(CONNECT_MILLIS);
            http.setReadTimeout(ANSWER_MILLIS);
            http.setRequestProperty("Authorization", "Bearer " + token);
            http.setRequestProperty("Accept", "application/json");
            if (body != null) {
                http.setRequestProperty("Content-Type", "application/json");
                http.setDoOutput(true);
                http.getOutputStream().write(Json.write(body).getBytes(UTF_8));
            }
            return answerOf(http);
        } catch (SSLException e) {
            throw new CommandFailure(Printable.of(
                    "TLS to " + url + " failed (" + e.getMessage() + "). For a self-signed certificate, use --trust."));
        } catch (IOException e) {
            String reason = e instanceof UnknownHostException ? "there is no such host" : e.getMessage();
            throw new CommandFailure(Printable.of("No answer from " + url + ": " + reason + "."));
        }
    }

    private Answer answerOf(HttpURLConnection http) throws IOException {
        int status = http.getResponseCode();
        String type = String.valueOf(http.getContentType());
        // The port itself refuses in plain text, before a request reaches the class.
        boolean refusedByPort = type.startsWith("text/plain") && (status == 408 || status == 503);
        if (!refusedByPort && !type.startsWith("application/json")) {
            throw new CommandFailure(
                    url + " answered with status " + status
                            + ", and not as a class's server does. Check the address, and that the teacher has added students.");
        }
        try (InputStream in =
                status < HttpURLConnection.HTTP_BAD_REQUEST ? http.getInputStream() : http.getErrorStream()) {
            String text = in == null ? "" : new String(in.readAllBytes(), UTF_8);
            Object json = refusedByPort ? Json.of("error", asSentence(text.strip())) : Json.read(text);
            return new Answer(status, json, http.getHeaderFieldInt("Retry-After", -1));
        } catch (IllegalArgumentException e) {
            throw new IOException(e.getMessage(), e);
        }
    }

    private static String asSentence(String reason) {
        return reason.endsWith(".") ? reason : "The request was turned away: " + reason + ".";
    }
}
