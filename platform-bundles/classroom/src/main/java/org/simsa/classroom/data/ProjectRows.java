package org.simsa.classroom.data;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.simsa.store.Sql;

/** The statements about one project's rows. Each runs in its caller's transaction. */
record ProjectRows(ClassDatabase database, long student, String project) {
    /** The number under which the files of a refused push are kept. */
    static final long REFUSED = 0;

    private static final String WHERE = " WHERE class_id = ? AND student = ? AND project = ?";

    /** Identifies a project within its class. */
    record Key(long student, String project) {
        static Key of(ResultSet row) throws SQLException {
            return new Key(row.getLong("student"), row.getString("project"));
        }
    }

    /** Reads the description of every project of the class, and none of its files. */
    static Map<Key, ProjectDescription> describeAll(Sql sql, long classId) {
        Map<Key, List<KeptVersion>> versions = new HashMap<>();
        sql.query(
                        "SELECT student, project, version, pushed_at, size FROM simsa_project_versions"
                                + " WHERE class_id = ? AND version > 0 ORDER BY student, project, version",
                        row -> Map.entry(
                                Key.of(row), new KeptVersion(row.getLong(3), row.getString(4), row.getLong(5))),
                        classId)
                .forEach(version -> versions.computeIfAbsent(version.getKey(), first -> new ArrayList<>())
                        .add(version.getValue()));
        Map<Key, Map<Long, BuildFacts>> builds = new HashMap<>();
        sql.query(
                        "SELECT * FROM simsa_project_builds WHERE class_id = ?",
                        row -> Map.entry(Key.of(row), Map.of(row.getLong("version"), factsIn(row))),
                        classId)
                .forEach(build -> builds.computeIfAbsent(build.getKey(), first -> new HashMap<>())
                        .putAll(build.getValue()));
        return sql
                .query(
                        "SELECT * FROM simsa_projects WHERE class_id = ?",
                        row -> Map.entry(
                                Key.of(row),
                                new ProjectDescription(
                                        row.getString("name"),
                                        row.getLong("version"),
                                        row.getLong("served_version"),
                                        row.getInt("stopped") == 1,
                                        row.getString("refusal"),
                                        row.getString("store_name"),
                                        versions.getOrDefault(Key.of(row), List.of()),
                                        builds.getOrDefault(Key.of(row), Map.of()))),
                        classId)
                .stream()
                .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
    }

    private static BuildFacts factsIn(ResultSet row) throws SQLException {
        Map<String, String> types = new TreeMap<>();
        row.getString("module_types")
                .lines()
                .map(line -> line.split("\t", 2))
                .forEach(pair -> types.put(pair[0], pair[1]));
        return new BuildFacts(
                row.getString("module"),
                row.getString("class_name"),
                row.getInt("needs_framework") == 1,
                row.getInt("exports") == 1,
                row.getInt("has_page") == 1,
                row.getInt("jars"),
                row.getInt("java"),
                types);
    }

    /** The project's key, and then these values. */
    Object[] with(Object... values) {
        return Stream.concat(Stream.of(database.id(), student, project), Stream.of(values))
                .toArray();
    }

    /** Makes the rows say this, and deletes the versions and builds that it does not name. */
    void describe(Sql sql, ProjectDescription next) {
        sql.update("DELETE FROM simsa_projects" + WHERE, with());
        sql.update(
                "INSERT INTO simsa_projects VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
                with(
                        next.name(),
                        next.current(),
                        next.served(),
                        flag(next.stopped()),
                        next.refusal(),
                        next.storeName()));
        sql.update("DELETE FROM simsa_project_builds" + WHERE, with());
        next.builds()
                .forEach((version, facts) -> sql.update(
                        "INSERT INTO simsa_project_builds VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
                        with(
                                version,
                                facts.module(),
                                facts.className(),
                                flag(facts.needsFramework()),
                                flag(facts.exports()),
                                flag(facts.hasPage()),
                                facts.jars(),
                                facts.java(),
                                facts.types().entrySet().stream()
                                        .map(each -> each.getKey() + "\t" + each.getValue())
                                        .collect(Collectors.joining("\n")))));
        deleteVersions(sql, "simsa_project_jars", version -> !next.builds().containsKey(version));
        deleteVersions(sql, "simsa_project_versions", version -> version != REFUSED && !next.hasVersion(version));
    }

    private static int flag(boolean value) {
        return value ? 1 : 0;
    }

    private void deleteVersions(Sql sql, String table, Predicate<Long> unwanted) {
        sql.query("SELECT DISTINCT version FROM " + table + WHERE, row -> row.getLong(1), with()).stream()
                .filter(unwanted)
                .forEach(version -> sql.update("DELETE FROM " + table + WHERE + " AND version = ?", with(version)));
    }

    void putFiles(Sql sql, KeptVersion version, byte[] zip) {
        deleteFiles(sql, version.number());
        sql.update(
                "INSERT INTO simsa_project_versions VALUES (?, ?, ?, ?, ?, ?, ?)",
                with(version.number(), version.time(), version.size(), zip));
    }

    /** Makes a version's files the refused push. Unless they are to stay a version too, that needs no room on the disk. */
    void refuseFiles(Sql sql, long version, boolean stays) {
        deleteFiles(sql, REFUSED);
        sql.update(
                stays
                        ? "INSERT INTO simsa_project_versions SELECT class_id, student, project, 0, pushed_at, size, files"
                                + " FROM simsa_project_versions" + WHERE + " AND version = ?"
                        : "UPDATE simsa_project_versions SET version = 0" + WHERE + " AND version = ?",
                with(version));
    }

    void deleteFiles(Sql sql, long version) {
        sql.update("DELETE FROM simsa_project_versions" + WHERE + " AND version = ?", with(version));
    }

    /** The time of the push, and its files. */
    Optional<Map.Entry<String, byte[]>> files(Sql sql, long version) {
        return sql
                .query(
                        "SELECT pushed_at, files FROM simsa_project_versions" + WHERE + " AND version = ?",
                        row -> Map.entry(row.getString(1), ClassDatabase.bytes(row, 2)),
                        with(version))
                .stream()
                .findFirst();
    }

    /** One jar at a time is in memory. */
    void putJars(Sql sql, long version, List<Path> jars) {
        sql.update("DELETE FROM simsa_project_jars" + WHERE + " AND version = ?", with(version));
        for (int i = 0; i < jars.size(); i++) {
            try {
                byte[] jar = Files.readAllBytes(jars.get(i));
                sql.update(
                        "INSERT INTO simsa_project_jars VALUES (?, ?, ?, ?, ?, ?, ?)",
                        with(version, i, ClassDatabase.checksumOf(jar), jar));
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }

    /** Empty if it is missing or damaged. */
    Optional<byte[]> jar(Sql sql, long version, int number) {
        return sql
                .query(
                        "SELECT checksum, content FROM simsa_project_jars" + WHERE + " AND version = ? AND jar = ?",
                        row -> Map.entry(row.getInt(1), ClassDatabase.bytes(row, 2)),
                        with(version, number))
                .stream()
                .filter(found -> found.getKey() == ClassDatabase.checksumOf(found.getValue()))
                .map(Map.Entry::getValue)
                .findFirst();
    }

    void delete(Sql sql) {
        ClassDatabase.PROJECT_TABLES.forEach(table -> sql.update("DELETE FROM " + table + WHERE, with()));
    }
}
