package org.simsa.bench.rig;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.simsa.harness.CommandResult;
import org.simsa.harness.Folders;
import org.simsa.harness.Simsa;

/** Other projects' servers, installed from npm into a folder that is deleted afterwards. */
public record NodePackages(Path folder) implements AutoCloseable {
    /** Empty, having said why, if they cannot be installed. */
    public static Optional<NodePackages> install(String... packages) throws IOException {
        String leftOut = String.join(" and ", packages) + " stay out of the comparison: ";
        if (Machine.find("npm").isEmpty()) {
            System.out.println(leftOut + "npm is not on the PATH.");
            return Optional.empty();
        }
        NodePackages installed = new NodePackages(Files.createTempDirectory("simsa-peers-"));
        List<String> command = new ArrayList<>(List.of(
                "npm", "install", "--ignore-scripts", "--no-audit", "--fetch-retries=0", "--fetch-timeout=60000"));
        command.addAll(List.of("--prefix", installed.folder().toString()));
        command.addAll(List.of(packages));
        CommandResult result = Simsa.run(new ProcessBuilder(command), "");
        if (result.exitCode() == 0) {
            return Optional.of(installed);
        }
        System.out.println(leftOut + "npm cannot install them.\n" + result.err());
        installed.close();
        return Optional.empty();
    }

    /** The full name of a file in {@code node_modules}. */
    public String file(String path) {
        return folder.resolve("node_modules").resolve(path).toString();
    }

    /** Puts a script from the benchmarks' resources where it finds the packages, and returns its full name. */
    public String script(String name) throws IOException {
        try (InputStream script = requireNonNull(NodePackages.class.getResourceAsStream("/peers/" + name))) {
            return Files.write(folder.resolve(name), script.readAllBytes()).toString();
        }
    }

    @Override
    public void close() {
        Folders.delete(folder);
    }
}
