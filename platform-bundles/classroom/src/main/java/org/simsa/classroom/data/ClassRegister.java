package org.simsa.classroom.data;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.SecureRandom;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.simsa.classroom.files.ClassFailure;
import org.simsa.classroom.files.RosterFile;
import org.simsa.spi.Names;
import org.simsa.spi.guard.Digests;
import org.simsa.store.Sql;

/** Who is in the class, and the hashes of their tokens. Reading never blocks; a change is in the database before it applies. */
public final class ClassRegister {

    public static final int MOST_STUDENTS = 1000;

    private static final String TOKEN_START = "class-";

    /** Without those that are mistaken for each other on paper. Twenty of them make 99 bits. */
    private static final String TOKEN_LETTERS = "abcdefghjkmnpqrstuvwxyz23456789";

    private static final int TOKEN_LENGTH = 20;

    /** @param id is in each of the student's rows, and is never used again */
    public record Member(long id, String name, String tokenHash) {}

    private record Content(List<Member> members, String teacherHash, long lastId) {}

    private final SecureRandom random = new SecureRandom();
    private final ClassDatabase database;
    private volatile Content content;

    /** It blocks. */
    public ClassRegister(ClassDatabase database) {
        this.database = database;
        content = database.read(sql -> {
            List<Member> members = sql.query(
                    "SELECT student, name, token FROM simsa_students WHERE class_id = ? ORDER BY student",
                    row -> new Member(row.getLong(1), row.getString(2), row.getString(3)),
                    database.id());
            return sql.query(
                            "SELECT teacher, last_student FROM simsa_classes WHERE class_id = ?",
                            row -> new Content(members, row.getString(1), row.getLong(2)),
                            database.id())
                    .get(0);
        });
    }

    static void write(Sql sql, ClassDatabase database, List<Member> members, String teacherHash, long lastId) {
        sql.update(
                "UPDATE simsa_classes SET teacher = ?, last_student = ? WHERE class_id = ?",
                teacherHash,
                lastId,
                database.id());
        sql.update("DELETE FROM simsa_students WHERE class_id = ?", database.id());
        sql.updateAll(
                "INSERT INTO simsa_students VALUES (?, ?, ?, ?)",
                members.stream()
                        .map(each -> new Object[] {database.id(), each.id(), each.name(), each.tokenHash()})
                        .toList());
    }

    private void save(Content next) {
        save(next, sql -> {});
    }

    private void save(Content next, Consumer<Sql> also) {
        database.write(sql -> {
            also.accept(sql);
            write(sql, database, next.members(), next.teacherHash(), next.lastId());
        });
        content = next;
    }

    public static boolean isToken(String text) {
        return text.startsWith(TOKEN_START);
    }

    public List<Member> members() {
        return content.members();
    }

    /** In any letter case. */
    public Optional<Member> named(String name) {
        String folded = Names.fold(Normalizer.normalize(name, Normalizer.Form.NFC));
        return members().stream()
                .filter(each -> Names.fold(each.name()).equals(folded))
                .findFirst();
    }

    /** Only hashes are compared, so the time that it takes tells nothing of a token. */
    public Optional<Member> withToken(String token) {
        String hash = hashOf(token);
        return members().stream().filter(each -> each.tokenHash().equals(hash)).findFirst();
    }

    public boolean isTeachers(String token) {
        return hashOf(token).equals(content.teacherHash());
    }

    /** Adds all or none, and returns their tokens by name. */
    public synchronized Map<String, String> add(List<String> names) {
        List<Member> members = new ArrayList<>(members());
        Map<String, String> tokens = new LinkedHashMap<>();
        Set<String> taken =
                members.stream().map(each -> Names.fold(each.name())).collect(Collectors.toCollection(HashSet::new));
        long id = content.lastId();
        for (String given : names) {
            String name = Normalizer.normalize(given, Normalizer.Form.NFC);
            if (!RosterFile.isName(name)) {
                throw new ClassFailure(
                        400,
                        "'" + name
                                + "' is no name: use up to 32 letters and digits, with . _ or - between them. Nobody was added.");
            }
            if (!taken.add(Names.fold(name))) {
                throw new ClassFailure(
                        409,
                        name
                                + (named(name).isPresent()
                                        ? " is in the class already; 'class reset " + name + "' makes a new token."
                                        : " is named twice.")
                                + " Nobody was added.");
            }
            String token = newToken();
            tokens.put(name, token);
            members.add(new Member(++id, name, hashOf(token)));
        }
        if (members.size() > MOST_STUDENTS) {
            throw new ClassFailure(409, "A class may have " + MOST_STUDENTS + " students. Nobody was added.");
        }
        save(new Content(List.copyOf(members), content.teacherHash(), id));
        return tokens;
    }

    /** Deletes the student's work too. */
    public synchronized void remove(long id) {
        List<Member> rest = members().stream().filter(each -> each.id() != id).toList();
        save(
                new Content(rest, rest.isEmpty() ? "" : content.teacherHash(), content.lastId()),
                sql -> database.deleteWork(sql, id));
    }

    /** Deletes what a removed student's JVM or log has written since. */
    public void sweep(long id) {
        database.write(sql -> database.deleteWork(sql, id));
    }

    /** Returns the student's new token. The old one stops working. */
    public synchronized String reset(long id) {
        String token = newToken();
        List<Member> members = members().stream()
                .map(each -> each.id() == id ? new Member(id, each.name(), hashOf(token)) : each)
                .toList();
        save(new Content(members, content.teacherHash(), content.lastId()));
        return token;
    }

    /** As {@link #reset}. */
    public synchronized String resetTeacher() {
        String token = newToken();
        save(new Content(members(), hashOf(token), content.lastId()));
        return token;
    }

    private String newToken() {
        return random.ints(TOKEN_LENGTH, 0, TOKEN_LETTERS.length())
                .mapToObj(i -> TOKEN_LETTERS.substring(i, i + 1))
                .collect(Collectors.joining("", TOKEN_START, ""));
    }

    /** A token is random and long, so unlike a password it needs no salt and no slow hash. */
    public static String hashOf(String token) {
        return HexFormat.of().formatHex(Digests.sha256().digest(token.getBytes(UTF_8)));
    }
}
