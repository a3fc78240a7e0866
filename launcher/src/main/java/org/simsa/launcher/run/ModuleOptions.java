package org.simsa.launcher.run;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.simsa.deploy.artifact.Artifact;
import org.simsa.deploy.artifact.DeployException;
import org.simsa.deploy.artifact.FileNames;
import org.simsa.deploy.artifact.MavenLibraries;
import org.simsa.launcher.cli.Arguments;
import org.simsa.launcher.cli.CommandFailure;
import org.simsa.launcher.cli.Distribution;
import org.simsa.runner.code.ModuleCode;
import org.simsa.runner.code.ModulePackager;
import org.simsa.runner.code.Weaving;
import org.simsa.spi.catalogue.EmbeddedSettings;
import org.simsa.spi.catalogue.HostingSettings;
import org.simsa.spi.settings.Settings;

/** The options of a command that runs a module on this machine, and the making of that module's classes. */
public final class ModuleOptions {
    /** @param entries the module's own jar, and then its libraries */
    public record Prepared(String className, List<Path> entries) {
        public ModuleCode load(Weaving weaving) {
            return ModuleCode.load(className, entries, weaving);
        }
    }

    private final Map<String, String> settings = new HashMap<>();
    private final List<Path> classPath = new ArrayList<>();

    /** Takes the next option if it is {@code --set} or {@code --class-path}. */
    public boolean takeOption(Arguments arguments) {
        return arguments.option("--set", this::set) || arguments.option("--class-path", this::addToClassPath);
    }

    public Map<String, String> settings() {
        return settings;
    }

    public List<Path> classPath() {
        return classPath;
    }

    public ModulePackager packager() throws IOException {
        Path distribution = Distribution.locate().path();
        return new ModulePackager(
                distribution,
                List.of(),
                new MavenLibraries(distribution, cacheFolder()),
                new Settings(settings).get(HostingSettings.COMPILE_TIME));
    }

    /** @throws CommandFailure if it does not compile, or holds no module */
    public Prepared prepare(ModulePackager packager, Path file) throws IOException {
        try {
            Artifact artifact = packager.prepare(file, classPath);
            Artifact.DeclaredModule module = artifact.module();
            if (module == null) {
                throw new CommandFailure(file + " holds no module: no class has @ModuleInfo.");
            }
            List<Path> entries = packager.jarsOf(artifact);
            entries.addAll(classPath);
            return new Prepared(module.component(), entries);
        } catch (DeployException e) {
            throw new CommandFailure(file + ": " + e.sentence());
        }
    }

    /** Beside Maven's own files, so that a later run needs no network. */
    private static Path cacheFolder() throws IOException {
        Path home = Path.of(System.getProperty("user.home"));
        return Files.isWritable(home) ? home.resolve(".m2/simsa-run") : Files.createTempDirectory("simsa-run");
    }

    private void set(String assignment) {
        String[] parts = assignment.split("=", 2);
        try {
            if (parts.length < 2 || !EmbeddedSettings.check(parts[0], parts[1])) {
                throw CommandFailure.usage("--set takes module.NAME.KEY=VALUE, or one of the server's settings.");
            }
        } catch (IllegalArgumentException e) {
            throw CommandFailure.usage("--set " + parts[0] + ": " + e.getMessage());
        }
        settings.put(parts[0], parts[1]);
    }

    private void addToClassPath(String entries) {
        Pattern.compile(File.pathSeparator).splitAsStream(entries).forEach(entry -> {
            if (entry.matches("(.*[/\\\\])?\\*")) {
                classPath.addAll(jarsIn(new File(entry.substring(0, entry.length() - 1) + ".")));
            } else {
                classPath.add(Path.of(entry));
            }
        });
    }

    private static List<Path> jarsIn(File folder) {
        File[] jars = folder.listFiles(file -> FileNames.isJar(file.getName()));
        if (jars == null) {
            throw new CommandFailure("--class-path: there is no folder " + folder.getParent() + ".");
        }
        return Stream.of(jars).map(File::toPath).sorted().toList();
    }
}
