package org.simsa.classroom.files;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import org.simsa.forms.Json;
import org.simsa.spi.Names;
import org.simsa.spi.guard.AtomicFiles;
import org.simsa.spi.guard.FileTrees;

/** One project on disk: its versions, the last push that was refused, and its module's store. */
public final class ProjectFolder {

    private static final int MOST_VERSIONS = 20;
    private static final Pattern NAME = Pattern.compile("[A-Za-z0-9][A-Za-z0-9_-]{0,39}");

    /** One push that served. */
    public record KeptVersion(long number, String time) {}

    /**
     * @param module the listed name of the current version's module; empty if there is none
     * @param current 0 until a push has served
     * @param refusal why the last push was refused; empty if it was not
     */
    public record Description(
            String name, String module, long current, boolean stopped, String refusal, List<KeptVersion> versions) {}

    private final Path folder;
    private volatile Description description;
    private boolean deleted;

    private ProjectFolder(Path folder, Description description) {
        this.folder = folder;
        this.description = description;
    }

    /** It is on disk from its first push. */
    public static ProjectFolder create(Path projects, String name) {
        if (!NAME.matcher(name).matches() || !PushedFiles.isPlainName(name)) {
            throw new ClassFailure(
                    400,
                    "A project's name has up to 40 of the characters A-Z, a-z, 0-9, _ and -, and is not one that Windows reserves.");
        }
        return new ProjectFolder(
                projects.resolve(Names.fold(name)), new Description(name, "", 0, false, "", List.of()));
    }

    /** Empty if the server ended before the first push was answered. */
    public static Optional<ProjectFolder> load(Path folder) throws IOException {
        Map<String, Object> saved = ClassFiles.read(folder.resolve("project.json"));
        List<KeptVersion> versions = ClassFiles.objects(saved.get("versions")).stream()
                .map(each -> new KeptVersion(ClassFiles.number(each.get("version")), Json.text(each.get("time"))))
                .toList();
        Description description = new Description(
                Json.text(saved.get("name")),
                Json.text(saved.get("module")),
                ClassFiles.number(saved.get("version")),
                Boolean.TRUE.equals(saved.get("stopped")),
                Json.text(saved.get("refusal")),
                versions);
        return saved.isEmpty() ? Optional.empty() : Optional.of(new ProjectFolder(folder, description));
    }

    public Description description() {
        return description;
    }

    private void save(Description next) throws IOException {
        Map<String, Object> content = Json.of("name", next.name(), "module", next.module(), "version", next.current());
        content.putAll(
                Json.of("stopped", next.stopped(), "refusal", next.refusal(), "versions", toJson(next.versions())));
        ClassFiles.write(folder.resolve("project.json"), content);
        description = next;
    }

    public static List<Map<String, Object>> toJson(List<KeptVersion> versions) {
        return versions.stream()
                .map(each -> Json.of("version", each.number(), "time", each.time()))
                .toList();
    }

    private Path fileOf(long version) {
        return folder.resolve(version + ".zip");
    }

    private Path attempt() {
        return folder.resolve("refused.zip");
    }

    /** Comes before the push is tried, so that a full disk refuses it before anything has changed. */
    public synchronized void beginPush(PushedFiles files) throws IOException {
        Files.createDirectories(folder);
        files.write(attempt());
    }

    public synchronized void refusePush(String why) throws IOException {
        Description now = description;
        save(new Description(now.name(), now.module(), now.current(), now.stopped(), why, now.versions()));
    }

    /**
     * Makes the push the current version, unless it is that already.
     *
     * @param mostBytes older versions go when all of them together are larger
     */
    public synchronized void acceptPush(PushedFiles files, String module, long mostBytes) throws IOException {
        Description now = description;
        if (now.current() > 0 && isCurrent(files)) {
            select(now.current(), module);
            return;
        }
        long number =
                now.versions().stream().mapToLong(KeptVersion::number).max().orElse(0) + 1;
        Files.move(attempt(), fileOf(number), StandardCopyOption.ATOMIC_MOVE);
        List<KeptVersion> kept = new ArrayList<>(now.versions());
        kept.add(new KeptVersion(
                number, Instant.now().truncatedTo(ChronoUnit.SECONDS).toString()));
        List<KeptVersion> dropped = new ArrayList<>();
        while (kept.size() > MOST_VERSIONS || (kept.size() > 1 && sizeOf(kept) > mostBytes)) {
            dropped.add(kept.remove(0));
        }
        save(new Description(now.name(), module, number, false, "", List.copyOf(kept)));
        for (KeptVersion old : dropped) {
            Files.deleteIfExists(fileOf(old.number()));
        }
    }

    private boolean isCurrent(PushedFiles files) {
        try {
            return files.isSameAs(files(description.current()));
        } catch (IOException damaged) {
            return false;
        }
    }

    private long sizeOf(List<KeptVersion> versions) {
        return versions.stream()
                .mapToLong(each -> fileOf(each.number()).toFile().length())
                .sum();
    }

    public synchronized void select(long version, String module) throws IOException {
        save(new Description(description.name(), module, version, false, "", description.versions()));
        Files.deleteIfExists(attempt());
    }

    public synchronized void markStopped() throws IOException {
        Description now = description;
        save(new Description(now.name(), now.module(), now.current(), true, now.refusal(), now.versions()));
    }

    public synchronized PushedFiles files(long version) throws IOException {
        if (description.versions().stream().noneMatch(each -> each.number() == version)) {
            throw new ClassFailure(
                    404,
                    "The project " + description.name() + " has no such version. The last " + MOST_VERSIONS
                            + " are kept.");
        }
        return PushedFiles.read(fileOf(version));
    }

    /** @param wanted a number, the word {@code refused}, or empty for the current version or else the refused push */
    public synchronized PushedFiles files(String wanted) throws IOException {
        if (wanted.equals("refused") || (wanted.isEmpty() && description.current() == 0)) {
            return refused().orElseThrow(() -> new ClassFailure(404, "The last push was not refused."));
        }
        return files(wanted.isEmpty() ? description.current() : ClassFiles.number(wanted));
    }

    /** The last push, if that does not serve. */
    public synchronized Optional<PushedFiles> refused() throws IOException {
        return Files.exists(attempt()) ? Optional.of(PushedFiles.read(attempt())) : Optional.empty();
    }

    /** The server never looks into it. */
    public synchronized byte[] store() throws IOException {
        Path file = folder.resolve("store.bin");
        return Files.exists(file) ? Files.readAllBytes(file) : new byte[0];
    }

    public synchronized void saveStore(byte[] copy) throws IOException {
        if (!deleted) {
            AtomicFiles.write(folder.resolve("store.bin"), copy);
        }
    }

    public synchronized void delete() throws IOException {
        Files.deleteIfExists(folder.resolve("project.json"));
        deleted = true;
        FileTrees.delete(folder);
    }
}
