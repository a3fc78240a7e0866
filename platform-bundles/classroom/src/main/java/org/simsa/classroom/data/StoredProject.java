package org.simsa.classroom.data;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.simsa.api.StoreException;
import org.simsa.classroom.files.ClassFailure;
import org.simsa.classroom.files.ClassFiles;
import org.simsa.classroom.files.PushedFiles;
import org.simsa.spi.Names;
import org.simsa.store.Sql;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One project in the database. Each change is one transaction, and fails with a {@link StoreException}. Changes are for
 * the student's thread; any thread may read.
 *
 * <p>A push is stored before its code is tried, so that no code ever serves that a restart would not bring back.
 */
public final class StoredProject {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.class");
    private static final Pattern NAME = Pattern.compile("[A-Za-z0-9][A-Za-z0-9_-]{0,39}");

    /** @param time when the server received it */
    public record Push(PushedFiles files, Instant time) {}

    private final ProjectRows rows;
    private final ProjectStore store;
    private volatile ProjectDescription description;

    private StoredProject(ProjectRows rows, ProjectDescription description) {
        this.rows = rows;
        this.store = new ProjectStore(rows);
        this.description = description;
    }

    /** It is in the database from its first push. */
    public static StoredProject create(ClassDatabase database, long student, String name) {
        if (!NAME.matcher(name).matches() || !PushedFiles.isPlainName(name)) {
            throw new ClassFailure(
                    400,
                    "A project's name has up to 40 of the characters A-Z, a-z, 0-9, _ and -, and is not one that Windows reserves.");
        }
        return new StoredProject(
                new ProjectRows(database, student, Names.fold(name)),
                new ProjectDescription(name, 0, 0, false, "", "", List.of(), Map.of()));
    }

    /** By their students' ids. */
    public static Map<Long, List<StoredProject>> loadAll(ClassDatabase database) {
        Map<Long, List<StoredProject>> byStudent = new HashMap<>();
        database.read(sql -> ProjectRows.describeAll(sql, database.id()))
                .forEach((key, description) -> byStudent
                        .computeIfAbsent(key.student(), first -> new ArrayList<>())
                        .add(new StoredProject(new ProjectRows(database, key.student(), key.project()), description)));
        return byStudent;
    }

    public ProjectDescription description() {
        return description;
    }

    public ProjectStore store() {
        return store;
    }

    private ProjectDescription write(ProjectDescription next, Consumer<Sql> first) {
        rows.database().write(sql -> {
            first.accept(sql);
            rows.describe(sql, next);
        });
        return next;
    }

    /** For what has happened already. If it cannot be written, the next start of the project finds it out again. */
    private void record(ProjectDescription next, Consumer<Sql> first) {
        description = next;
        try {
            write(next, first);
        } catch (StoreException e) {
            LOG.warn("The outcome of a push to {} is not stored yet: {}", next.name(), e.getMessage());
        }
    }

    /** Keeps a push that has not compiled. */
    public void refuse(PushedFiles files, Instant time, String why) throws IOException {
        byte[] zip = files.toZip();
        description = write(
                description.withRefusal(why),
                sql -> rows.putFiles(sql, versionOf(ProjectRows.REFUSED, time, zip), zip));
    }

    private static KeptVersion versionOf(long number, Instant time, byte[] zip) {
        return new KeptVersion(number, time.truncatedTo(ChronoUnit.SECONDS).toString(), zip.length);
    }

    /**
     * Stores a push as the current version, unless it is that already.
     *
     * @return the description that the database has now. Readers see it after {@link #served} or {@link #postponed}
     */
    public ProjectDescription accept(PushedFiles files, Instant time, BuildFacts build, List<Path> jars)
            throws IOException {
        ProjectDescription before = description.withStopped(false).withRefusal("");
        boolean isNew = !isCurrent(files);
        byte[] zip = isNew ? files.toZip() : new byte[0];
        long last =
                before.versions().stream().mapToLong(KeptVersion::number).max().orElse(0);
        KeptVersion version = versionOf(last + 1, time, zip);
        ProjectDescription next = withBuild(isNew ? before.withVersion(version) : before, build);
        return write(next, sql -> {
            rows.deleteFiles(sql, ProjectRows.REFUSED);
            if (isNew) {
                rows.putFiles(sql, version, zip);
            }
            rows.putJars(sql, next.current(), jars);
        });
    }

    private boolean isCurrent(PushedFiles files) {
        try {
            return description.current() > 0 && files.isSameAs(files(description.current()));
        } catch (IOException damaged) {
            return false;
        }
    }

    private ProjectDescription withBuild(ProjectDescription next, BuildFacts build) {
        String module = Names.fold(build.module());
        boolean takesOwnName =
                !module.equals(next.storeName()) && (next.storeName().isEmpty() || store.hasValuesOf(module));
        return next.withBuild(build, takesOwnName ? module : next.storeName());
    }

    /** As {@link #accept}, for a version that is stored. The files of a refused push stay. */
    public ProjectDescription select(long version, BuildFacts build, List<Path> jars) {
        ProjectDescription before = description.withStopped(false);
        ProjectDescription next = withBuild(
                version == before.current()
                        ? before
                        : before.withCurrent(version).withRefusal(""),
                build);
        return write(next, sql -> rows.putJars(sql, version, jars));
    }

    /** The version that was accepted or selected has started, with these modules. */
    public void served(ProjectDescription accepted, Map<String, String> types, long mostBytes) {
        ProjectDescription next = accepted.asServed(types).within(mostBytes);
        if (next.equals(accepted)) {
            description = next;
        } else {
            record(next, sql -> {});
        }
    }

    /** It is current, and will be tried when there is a JVM for it. */
    public void postponed(ProjectDescription accepted, long mostBytes) {
        record(accepted.within(mostBytes), sql -> {});
    }

    /** The push that was accepted does not start, so it is a refused one after all. */
    public void takeBack(ProjectDescription accepted, String why) {
        ProjectDescription before = withoutLostBuilds(accepted);
        record(
                before.withRefusal(why),
                sql -> rows.refuseFiles(sql, accepted.current(), before.hasVersion(accepted.current())));
    }

    /** The version that was selected does not start. */
    public void unselect(ProjectDescription selected) {
        record(withoutLostBuilds(selected), sql -> {});
    }

    /** Storing the attempt has replaced or deleted the jars of the version that is current again, unless that had served. */
    private ProjectDescription withoutLostBuilds(ProjectDescription attempt) {
        ProjectDescription before = description;
        if (before.current() == 0) {
            return before;
        }
        return before.withBuild(
                attempt.builds().getOrDefault(before.current(), before.build().withoutJars()), before.storeName());
    }

    /** A version that was {@link #postponed} does not start, so the one that served before it is current again. */
    public void fallBack(String why) {
        ProjectDescription before = description;
        record(
                before.withCurrent(before.served()).withRefusal(why),
                sql -> rows.refuseFiles(sql, before.current(), true));
    }

    /** The current version has been compiled anew. */
    public void rebuilt(BuildFacts build, List<Path> jars) {
        ProjectDescription next = withBuild(description, build);
        record(next, sql -> rows.putJars(sql, next.current(), jars));
    }

    public void setStopped(boolean stopped) {
        description = write(description.withStopped(stopped), sql -> {});
    }

    public void delete() {
        store.whileClosing(() -> rows.database().write(rows::delete));
    }

    /** One of a version's jars; empty if it is missing or damaged. */
    public Optional<byte[]> jar(long version, int number) {
        return rows.database().read(sql -> rows.jar(sql, version, number));
    }

    public PushedFiles files(long version) throws IOException {
        Optional<Push> push = description.hasVersion(version) ? read(version) : Optional.empty();
        return push.map(Push::files)
                .orElseThrow(() -> new ClassFailure(
                        404,
                        "The project " + description.name() + " has no such version. The last "
                                + ProjectDescription.MOST_VERSIONS + " are kept."));
    }

    /** @param wanted a number, the word {@code refused}, or empty for the current version or else the refused push */
    public PushedFiles files(String wanted) throws IOException {
        if (wanted.equals("refused") || (wanted.isEmpty() && description.current() == 0)) {
            return refused()
                    .map(Push::files)
                    .orElseThrow(() -> new ClassFailure(404, "The last push was not refused."));
        }
        return files(wanted.isEmpty() ? description.current() : ClassFiles.number(wanted));
    }

    /** The last push, if that does not serve. */
    public Optional<Push> refused() throws IOException {
        return read(ProjectRows.REFUSED);
    }

    private Optional<Push> read(long version) throws IOException {
        Optional<Map.Entry<String, byte[]>> row = rows.database().read(sql -> rows.files(sql, version));
        try {
            return row.isEmpty()
                    ? Optional.empty()
                    : Optional.of(new Push(
                            PushedFiles.fromZip(row.get().getValue()),
                            Instant.parse(row.get().getKey())));
        } catch (IOException | DateTimeParseException e) {
            throw new IOException(
                    "a push to " + description.name() + " is damaged in the database (" + e.getMessage() + ")", e);
        }
    }
}
