package org.simsa.store.jdbc;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.postgresql.PGConnection;

/**
 * Writes the current schema as a script for psql, so that a backup needs no pg_dump of the right version on this
 * machine. Each query asks the catalogue for the statements that make one kind of object.
 */
record PostgresScript(Connection connection, OutputStream script) {
    private static final String HERE = "(SELECT oid FROM pg_namespace WHERE nspname = current_schema())";
    private static final String NOT_OF_AN_EXTENSION =
            " NOT EXISTS (SELECT 1 FROM pg_depend e WHERE e.objid = o.oid AND e.deptype = 'e')";

    /** The kinds of object that the script cannot recreate. Any of a module's tables may depend on these. */
    private static final String UNSUPPORTED = """
            SELECT 'the function ' || proname FROM pg_proc o WHERE pronamespace = $HERE AND $OURS
            UNION SELECT 'the type ' || typname FROM pg_type o WHERE typnamespace = $HERE AND $OURS
                AND (typtype IN ('d', 'e', 'r') OR typrelid IN (SELECT oid FROM pg_class WHERE relkind = 'c'))
            UNION SELECT 'the table ' || relname FROM pg_class o WHERE relnamespace = $HERE AND $OURS
                AND (relkind IN ('p', 'm', 'f') OR relkind IN ('r', 'v') AND (relrowsecurity
                    OR NOT has_table_privilege(o.oid, 'SELECT')
                    OR o.oid IN (SELECT inhrelid FROM pg_inherits)
                    OR o.oid IN (SELECT tgrelid FROM pg_trigger WHERE NOT tgisinternal)
                    OR o.oid IN (SELECT attrelid FROM pg_attribute a JOIN pg_type t ON t.oid = atttypid
                        WHERE typnamespace <> 'pg_catalog'::regnamespace)))
            UNION SELECT 'the table ' || schemaname || '.' || tablename FROM pg_tables
                WHERE tableowner = current_user AND schemaname !~ '^(pg_|information_schema$)'
                AND schemaname NOT IN (SELECT schemaname FROM pg_tables WHERE tablename = 'simsa_schema')
            ORDER BY 1""";

    private static final String SEQUENCE_OPTIONS =
            "format('INCREMENT %s MINVALUE %s MAXVALUE %s START %s %s CYCLE', seqincrement, seqmin, seqmax, seqstart,"
                    + " CASE WHEN NOT seqcycle THEN 'NO' END)";

    /** Each sequence, with the column that owns it, if one does. */
    private static final String SEQUENCES = """
             FROM chosen c JOIN pg_sequence ON seqrelid = c.oid
            LEFT JOIN pg_depend d ON d.classid = 'pg_class'::regclass AND d.objid = c.oid AND deptype IN ('a', 'i')
            LEFT JOIN pg_attribute ON attrelid = refobjid AND attnum = refobjsubid
            """;

    private static final List<String> BEFORE_ROWS = List.of(
            "SELECT format('CREATE SEQUENCE %s AS %s %s', name, seqtypid::regtype, " + SEQUENCE_OPTIONS + ")"
                    + SEQUENCES + "WHERE deptype IS DISTINCT FROM 'i'",
            """
            SELECT format('CREATE TABLE %s (%s)', name, (
                SELECT string_agg(concat_ws(' ', quote_ident(attname), format_type(atttypid, atttypmod),
                    CASE WHEN attcollation <> typcollation THEN 'COLLATE ' || attcollation::regcollation END,
                    CASE WHEN attgenerated = '' THEN 'DEFAULT ' || pg_get_expr(adbin, adrelid)
                        ELSE 'GENERATED ALWAYS AS (' || pg_get_expr(adbin, adrelid) || ') STORED' END,
                    CASE WHEN attnotnull THEN 'NOT NULL' END), ', ' ORDER BY attnum)
                FROM pg_attribute JOIN pg_type t ON t.oid = atttypid
                LEFT JOIN pg_attrdef ON adrelid = attrelid AND adnum = attnum
                WHERE attrelid = c.oid AND attnum > 0 AND NOT attisdropped))
            FROM chosen c WHERE relkind = 'r' ORDER BY c.oid""");

    private static final List<String> AFTER_ROWS = List.of(
            "SELECT format('ALTER SEQUENCE %s OWNED BY %s.%I', name, attrelid::regclass, attname)" + SEQUENCES
                    + "WHERE deptype = 'a'",
            "SELECT format('ALTER TABLE %s ALTER %I ADD GENERATED %s AS IDENTITY (SEQUENCE NAME %s %s)',"
                    + " attrelid::regclass, attname, CASE attidentity WHEN 'a' THEN 'ALWAYS' ELSE 'BY DEFAULT' END,"
                    + " name, " + SEQUENCE_OPTIONS + ")" + SEQUENCES + "WHERE deptype = 'i'",
            """
            SELECT format('SELECT setval(%L, %s)', name, last_value) FROM chosen JOIN pg_sequences
                ON schemaname = current_schema() AND sequencename = relname WHERE last_value IS NOT NULL""",
            """
            SELECT pg_get_indexdef(indexrelid, 0, true) FROM chosen c JOIN pg_index ON indrelid = c.oid
            WHERE indexrelid NOT IN (SELECT conindid FROM pg_constraint WHERE contype <> 'f')""",
            """
            SELECT format('ALTER TABLE %s ADD CONSTRAINT %I %s', name, conname, pg_get_constraintdef(k.oid))
            FROM chosen c JOIN pg_constraint k ON conrelid = c.oid WHERE contype <> 'n' ORDER BY contype = 'f'""",
            """
            SELECT format('CREATE VIEW %s AS %s', name, rtrim(pg_get_viewdef(oid), ';'))
            FROM chosen WHERE relkind = 'v' ORDER BY oid""");

    /** Returns what was left out. If anything is, so are all the modules' tables, so that the script surely runs. */
    List<String> write() throws SQLException, IOException {
        List<String> leftOut = texts(UNSUPPORTED);
        String servers = Schema.TABLES.stream().collect(Collectors.joining("', '", "relname IN ('", "')"));
        String chosen = "WITH chosen AS (SELECT oid, relname, relkind, oid::regclass::text AS name FROM pg_class o"
                + " WHERE relnamespace = $HERE AND $OURS" + (leftOut.isEmpty() ? "" : " AND " + servers) + ") ";
        if (!leftOut.isEmpty()) {
            leftOut.addAll(texts("SELECT 'the table ' || relname FROM pg_class o WHERE relnamespace = $HERE AND $OURS"
                    + " AND relkind IN ('r', 'v') AND NOT " + servers + " ORDER BY 1"));
        }
        print("\\set ON_ERROR_STOP on\nSET client_encoding = 'UTF8';\nBEGIN;\n");
        printStatements(chosen, BEFORE_ROWS);
        for (String table : texts(chosen + "SELECT name FROM chosen WHERE relkind = 'r' ORDER BY oid")) {
            print("COPY " + table + " FROM stdin;\n");
            connection.unwrap(PGConnection.class).getCopyAPI().copyOut("COPY " + table + " TO STDOUT", script);
            print("\\.\n");
        }
        printStatements(chosen, AFTER_ROWS);
        print("COMMIT;\n");
        return leftOut.stream().distinct().toList();
    }

    private void printStatements(String chosen, List<String> queries) throws SQLException, IOException {
        for (String query : queries) {
            for (String statement : texts(chosen + query)) {
                print(statement + ";\n");
            }
        }
    }

    private List<String> texts(String query) throws SQLException {
        List<String> texts = new ArrayList<>();
        try (Statement statement = connection.createStatement();
                ResultSet rows =
                        statement.executeQuery(query.replace("$HERE", HERE).replace("$OURS", NOT_OF_AN_EXTENSION))) {
            while (rows.next()) {
                texts.add(rows.getString(1));
            }
        }
        return texts;
    }

    private void print(String text) throws IOException {
        script.write(text.getBytes(UTF_8));
    }
}
