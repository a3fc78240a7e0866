package org.simsa.classroom.data;

import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.simsa.carrier.orders.HostReports;
import org.simsa.classroom.files.ClassFiles;
import org.simsa.forms.Json;
import org.simsa.spi.Names;
import org.simsa.spi.Printable;
import org.simsa.spi.guard.AtomicFiles;
import org.simsa.spi.guard.FileTrees;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Moves a class of release 1.1.0 from its files into the database. The students' own rows are written last, in one
 * transaction. Until then nothing counts and no file changes, so after a crash it simply begins again.
 */
public final class OldClassImport {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.class");

    private final Path folder;
    private final Path register;

    /** Gets a copy of each project that cannot be read whole. */
    private final Path damaged;

    /** @param folder the home's {@code data/class} */
    public OldClassImport(Path folder) {
        this.folder = folder;
        this.register = folder.resolve("students.json");
        this.damaged = folder.resolve("damaged");
    }

    public boolean isDue() {
        return Files.exists(register);
    }

    /** What the teacher must see to, once it has run. */
    public List<String> leftovers() {
        List<String> sentences = new ArrayList<>();
        if (isDue()) {
            sentences.add(
                    register
                            + " is of another class than the one in the database, so it is left as it is. Move it and the folder students away.");
        }
        if (Files.exists(damaged)) {
            sentences.add(
                    "Some projects of release 1.1.0 could not be read whole, and the students' logs say which. Their files are in "
                            + damaged + "; delete that folder when you have seen to them.");
        }
        return sentences;
    }

    /** It blocks, and does nothing if there is nothing to do. */
    public void run(ClassDatabase database) throws IOException {
        boolean filesLeft = database.read(sql -> sql.query(
                        "SELECT files_left FROM simsa_classes WHERE class_id = ?", row -> row.getInt(1), database.id()))
                .contains(1);
        if (!filesLeft && isDue() && new ClassRegister(database).members().isEmpty()) {
            copyClass(database);
            filesLeft = true;
        }
        if (filesLeft) {
            FileTrees.delete(folder.resolve("students"));
            Files.deleteIfExists(folder.resolve("students.json.new"));
            Files.deleteIfExists(register);
            database.write(
                    sql -> sql.update("UPDATE simsa_classes SET files_left = 0 WHERE class_id = ?", database.id()));
        }
    }

    private void copyClass(ClassDatabase database) throws IOException {
        Map<String, Object> saved = OldClassFiles.json(register);
        List<ClassRegister.Member> members = OldClassFiles.objects(saved.get("students")).stream()
                .map(each -> new ClassRegister.Member(
                        ClassFiles.number(each.get("id")), Json.text(each.get("name")), Json.text(each.get("token"))))
                .toList();
        LOG.info("Moving the class of {} students from {} into the database", members.size(), folder);
        database.write(database::deleteWork);
        LogWriter logs = LogWriter.load(database);
        for (ClassRegister.Member member : members) {
            copyStudent(logs, member);
        }
        database.write(sql -> {
            ClassRegister.write(
                    sql, database, members, Json.text(saved.get("teacher")), ClassFiles.number(saved.get("lastId")));
            sql.update("UPDATE simsa_classes SET files_left = 1 WHERE class_id = ?", database.id());
        });
        LOG.info("The class is in the database");
    }

    private void copyStudent(LogWriter logs, ClassRegister.Member member) throws IOException {
        Path own = folder.resolve("students/" + member.id());
        List<String> flaws = new ArrayList<>();
        Path projects = own.resolve("projects");
        try (Stream<Path> found = Files.exists(projects) ? Files.list(projects) : Stream.empty()) {
            for (Path project : found.filter(Files::isDirectory).toList()) {
                int before = flaws.size();
                copyProject(logs.database(), member, project, flaws);
                if (flaws.size() > before) {
                    keepCopy(project, damaged.resolve(member.id() + "-" + project.getFileName()));
                }
            }
        }
        Map<String, Object> saved = attempt(() -> OldClassFiles.json(own.resolve("log.json")), flaws)
                .orElse(Map.of());
        List<Map<String, Object>> lines = OldClassFiles.objects(saved.get("lines"));
        // The lines keep their numbers, so that a reader who has seen them does not get them again.
        StudentLog log = saved.isEmpty()
                ? logs.open(member.id())
                : new StudentLog(
                        logs, member.id(), new StudentLog.End(ClassFiles.number(saved.get("next")) - lines.size(), 0));
        lines.forEach(line -> log.add(new StudentLog.LogLine(
                Json.text(line.get("time")), Json.text(line.get("module")), Json.text(line.get("text")))));
        for (String flaw : flaws) {
            LOG.warn("Of the work of {}, this is not in the database: {}", member.name(), Printable.of(flaw));
            log.add(new StudentLog.LogLine(
                    Instant.now().truncatedTo(ChronoUnit.MILLIS).toString(),
                    "",
                    "This could not be moved into the database: " + Printable.of(flaw)));
        }
        List<StudentLog.Entry> entries = log.unwritten();
        if (!entries.isEmpty()) {
            logs.database().write(sql -> log.write(sql, entries));
        }
    }

    private static void copyProject(
            ClassDatabase database, ClassRegister.Member member, Path project, List<String> flaws) {
        Map<String, Object> saved = attempt(() -> OldClassFiles.json(project.resolve("project.json")), flaws)
                .orElse(Map.of());
        if (saved.isEmpty()) {
            // Unless it is damaged, its first push was never answered, or it was being deleted.
            return;
        }
        Map<KeptVersion, byte[]> zips = new LinkedHashMap<>();
        for (Map<String, Object> version : OldClassFiles.objects(saved.get("versions"))) {
            long number = ClassFiles.number(version.get("version"));
            attempt(() -> Files.readAllBytes(project.resolve(number + ".zip")), flaws)
                    .ifPresent(
                            zip -> zips.put(new KeptVersion(number, Json.text(version.get("time")), zip.length), zip));
        }
        ProjectDescription description = describe(saved, member.name(), List.copyOf(zips.keySet()));
        Path refused = project.resolve("refused.zip");
        if (Files.exists(refused)) {
            String time = Instant.ofEpochSecond(refused.toFile().lastModified() / 1000)
                    .toString();
            attempt(() -> Files.readAllBytes(refused), flaws)
                    .ifPresent(zip -> zips.put(new KeptVersion(ProjectRows.REFUSED, time, zip.length), zip));
        }
        ProjectRows rows = new ProjectRows(database, member.id(), Names.fold(description.name()));
        database.write(sql -> {
            zips.forEach((version, zip) -> rows.putFiles(sql, version, zip));
            rows.describe(sql, description);
        });
        List<Map.Entry<String, byte[]>> values =
                List.copyOf(attempt(() -> OldClassFiles.store(project.resolve("store.bin")), flaws)
                        .orElse(Map.of())
                        .entrySet());
        for (int from = 0; from < values.size(); from += HostReports.MOST_VALUES) {
            Map<String, byte[]> page =
                    values.subList(from, Math.min(values.size(), from + HostReports.MOST_VALUES)).stream()
                            .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
            database.write(sql -> ProjectStore.write(sql, rows, page, List.of()));
        }
    }

    private static ProjectDescription describe(Map<String, Object> saved, String student, List<KeptVersion> versions) {
        long current = ClassFiles.number(saved.get("version"));
        String listed = Json.text(saved.get("module"));
        String module = listed.startsWith(student + ":") ? listed.substring(student.length() + 1) : listed;
        return new ProjectDescription(
                Json.text(saved.get("name")),
                current,
                current,
                Boolean.TRUE.equals(saved.get("stopped")),
                Json.text(saved.get("refusal")),
                Names.fold(module),
                versions,
                current == 0 ? Map.of() : Map.of(current, BuildFacts.uncompiled(module)));
    }

    private interface Reading<T> {
        T read() throws IOException;
    }

    private static <T> Optional<T> attempt(Reading<T> reading, List<String> flaws) {
        try {
            return Optional.of(reading.read());
        } catch (IOException e) {
            flaws.add(e instanceof FileSystemException ? e.toString() : String.valueOf(e.getMessage()));
            return Optional.empty();
        }
    }

    /** If even this fails, as for a file that the server may not read, the import stops and nothing is deleted. */
    private static void keepCopy(Path project, Path copy) throws IOException {
        Files.createDirectories(copy);
        try (Stream<Path> files = Files.list(project)) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                AtomicFiles.write(copy.resolve(file.getFileName()), Files.readAllBytes(file));
            }
        }
    }
}
