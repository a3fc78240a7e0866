package org.simsa.store.jdbc;

import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.simsa.api.StoreException;
import org.simsa.store.Sql;

/** The tables, and the way from each released version of them to the next. */
final class Schema {
    /** The server's own tables. Modules may add others. */
    static final List<String> TABLES = List.of(
            "simsa_schema",
            "module_owners",
            "module_values",
            "accounts",
            "removed_accounts",
            "mq_state",
            "mq_queues",
            "mq_messages",
            "mq_notify",
            "cluster_leases",
            "simsa_classes",
            "simsa_students",
            "simsa_student_logs",
            "simsa_projects",
            "simsa_project_versions",
            "simsa_project_builds",
            "simsa_project_jars",
            "simsa_project_values");

    /** Step N makes version N of version N - 1. Homes exist with each released step, so only ever append. */
    private static final List<String> STEPS = List.of("""
            CREATE TABLE simsa_schema (version INTEGER NOT NULL, database_id TEXT NOT NULL);
            CREATE TABLE module_owners (module TEXT PRIMARY KEY, owner TEXT NOT NULL);
            CREATE TABLE module_values (
                module TEXT NOT NULL, name $BYTES NOT NULL, content $BYTES NOT NULL, PRIMARY KEY (module, name));
            CREATE TABLE accounts (
                realm TEXT NOT NULL, folded_name TEXT NOT NULL, name TEXT NOT NULL,
                salt TEXT NOT NULL, rounds INTEGER NOT NULL, stored_key $BYTES NOT NULL,
                PRIMARY KEY (realm, folded_name));
            CREATE TABLE mq_state (name TEXT PRIMARY KEY, amount BIGINT NOT NULL);
            CREATE TABLE mq_queues (name TEXT PRIMARY KEY, active INTEGER NOT NULL, options TEXT NOT NULL);
            CREATE TABLE mq_messages (
                box TEXT NOT NULL, id BIGINT NOT NULL, app INTEGER NOT NULL, size INTEGER NOT NULL,
                sender TEXT NOT NULL, body $BYTES NOT NULL);
            CREATE UNIQUE INDEX mq_messages_in_order ON mq_messages (box, id, app, size);
            CREATE TABLE mq_notify (watcher TEXT NOT NULL, watched TEXT NOT NULL, PRIMARY KEY (watcher, watched))
            """, """
            CREATE TABLE removed_accounts (
                realm TEXT NOT NULL, folded_name TEXT NOT NULL, name TEXT NOT NULL, PRIMARY KEY (realm, name))
            """, """
            ALTER TABLE module_values ADD COLUMN checksum INTEGER;
            ALTER TABLE mq_messages ADD COLUMN checksum INTEGER;
            CREATE TABLE cluster_leases (cluster TEXT PRIMARY KEY, holder TEXT NOT NULL, expires BIGINT NOT NULL)
            """, """
            CREATE TABLE simsa_classes (
                class_id BIGINT PRIMARY KEY, node TEXT NOT NULL, home TEXT NOT NULL, run TEXT NOT NULL,
                beat BIGINT NOT NULL, teacher TEXT NOT NULL, last_student BIGINT NOT NULL, files_left INTEGER NOT NULL);
            CREATE TABLE simsa_students (
                class_id BIGINT NOT NULL, student BIGINT NOT NULL, name TEXT NOT NULL, token TEXT NOT NULL,
                PRIMARY KEY (class_id, student));
            CREATE TABLE simsa_student_logs (
                class_id BIGINT NOT NULL, student BIGINT NOT NULL, line BIGINT NOT NULL, position_in_log BIGINT NOT NULL,
                logged_at TEXT NOT NULL, module TEXT NOT NULL, content TEXT NOT NULL,
                PRIMARY KEY (class_id, student, line));
            CREATE TABLE simsa_projects (
                class_id BIGINT NOT NULL, student BIGINT NOT NULL, project TEXT NOT NULL, name TEXT NOT NULL,
                version BIGINT NOT NULL, served_version BIGINT NOT NULL, stopped INTEGER NOT NULL,
                refusal TEXT NOT NULL, store_name TEXT NOT NULL, PRIMARY KEY (class_id, student, project));
            CREATE TABLE simsa_project_versions (
                class_id BIGINT NOT NULL, student BIGINT NOT NULL, project TEXT NOT NULL, version BIGINT NOT NULL,
                pushed_at TEXT NOT NULL, size BIGINT NOT NULL, files $BYTES NOT NULL,
                PRIMARY KEY (class_id, student, project, version));
            CREATE TABLE simsa_project_builds (
                class_id BIGINT NOT NULL, student BIGINT NOT NULL, project TEXT NOT NULL, version BIGINT NOT NULL,
                module TEXT NOT NULL, class_name TEXT NOT NULL, needs_framework INTEGER NOT NULL,
                exports INTEGER NOT NULL, has_page INTEGER NOT NULL, jars INTEGER NOT NULL, java INTEGER NOT NULL,
                module_types TEXT NOT NULL, PRIMARY KEY (class_id, student, project, version));
            CREATE TABLE simsa_project_jars (
                class_id BIGINT NOT NULL, student BIGINT NOT NULL, project TEXT NOT NULL, version BIGINT NOT NULL,
                jar INTEGER NOT NULL, checksum INTEGER NOT NULL, content $BYTES NOT NULL,
                PRIMARY KEY (class_id, student, project, version, jar));
            CREATE TABLE simsa_project_values (
                class_id BIGINT NOT NULL, student BIGINT NOT NULL, project TEXT NOT NULL, name $BYTES NOT NULL,
                checksum INTEGER, content $BYTES NOT NULL, PRIMARY KEY (class_id, student, project, name))
            """);

    private Schema() {}

    /**
     * Must run before any other work. Refuses a newer database before anything is written, and migrates an older one.
     */
    static void bringUpToDate(JdbcSession session, SqlEngine engine) {
        int found = versionOf(session, engine);
        engine.prepare(session);
        if (found < STEPS.size()) {
            session.begin();
            engine.lockSchema(session);
            // Another server may have migrated it meanwhile.
            int version = versionOf(session, engine);
            String bytesType = engine.dialect().bytesType();
            STEPS.stream()
                    .skip(version)
                    .flatMap(step -> Stream.of(step.split(";")))
                    .forEach(statement -> session.update(statement.strip().replace("$BYTES", bytesType)));
            if (version == 0) {
                session.update(
                        "INSERT INTO simsa_schema VALUES (0, ?)",
                        UUID.randomUUID().toString());
            }
            session.update("UPDATE simsa_schema SET version = ?", STEPS.size());
            session.commit();
        }
        // SQLite opens its log at the first read in that mode.
        versionOf(session, engine);
    }

    private static int versionOf(Sql sql, SqlEngine engine) {
        if (sql.query(engine.dialect().tableQuery(), row -> true, "simsa_schema")
                .isEmpty()) {
            return 0;
        }
        int version = sql.query("SELECT max(version) FROM simsa_schema", row -> row.getInt(1))
                .get(0);
        if (version > STEPS.size()) {
            throw new StoreException("it is from a newer release of SIMSA (schema " + version + ", and this one knows "
                    + STEPS.size() + "), so it is left as it is");
        }
        return version;
    }
}
