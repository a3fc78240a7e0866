package org.simsa.launcher.cli;

import static java.util.Objects.requireNonNull;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;

/**
 * The server and the token that {@code simsa login} has saved.
 *
 * @param trust a PEM file to trust for that server; may be empty
 */
public record ClassLogin(String server, String token, String trust) {

    /** Every token of a class starts with this. */
    public static final String TOKEN_START = "class-";

    public static Optional<String> tokenOfEnvironment() {
        return Optional.ofNullable(System.getenv("SIMSA_TOKEN"))
                .map(String::strip)
                .filter(token -> !token.isEmpty());
    }

    public static Path file() {
        String home = System.getenv(File.separatorChar == '/' ? "HOME" : "USERPROFILE");
        return Path.of(home != null ? home : System.getProperty("user.home"), ".simsa", "login.properties");
    }

    public static Optional<ClassLogin> saved() {
        if (!Files.exists(file())) {
            return Optional.empty();
        }
        Properties saved = new Properties();
        try (InputStream in = Files.newInputStream(file())) {
            saved.load(in);
            String server = URI.create(saved.getProperty("server", "")).toString();
            return Optional.of(new ClassLogin(server, saved.getProperty("token", ""), saved.getProperty("trust", "")));
        } catch (IOException | IllegalArgumentException e) {
            throw new CommandFailure(file() + " cannot be read (" + e.getMessage() + "). Delete it, and log in again.");
        }
    }

    public void save() throws IOException {
        Properties saved = new Properties();
        saved.putAll(Map.of("server", server, "token", token, "trust", trust));
        // A temporary file is readable by its owner alone from the moment it exists.
        Path draft = Files.createTempFile(Files.createDirectories(requireNonNull(file().getParent())), "login", ".tmp");
        try (OutputStream out = Files.newOutputStream(draft)) {
            saved.store(out, "Written by simsa login");
        }
        Files.move(draft, file(), StandardCopyOption.REPLACE_EXISTING);
    }
}
