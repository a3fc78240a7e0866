package org.simsa.classroom.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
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
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.simsa.forms.Json;
import org.simsa.spi.Names;
import org.simsa.spi.guard.Digests;

/** Who is in the class, and the hashes of their tokens. Reading never blocks; a change is on disk before it applies. */
public final class ClassRegister {

    public static final int MOST_STUDENTS = 1000;

    private static final String TOKEN_START = "class-";

    /** Without those that are mistaken for each other on paper. Twenty of them make 99 bits. */
    private static final String TOKEN_LETTERS = "abcdefghjkmnpqrstuvwxyz23456789";

    private static final int TOKEN_LENGTH = 20;
    private static final Pattern NAME =
            Pattern.compile("[\\p{L}\\p{N}]([\\p{L}\\p{M}\\p{N}._-]{0,30}[\\p{L}\\p{M}\\p{N}_])?");

    /** @param id names the student's folder, and is never used again */
    public record Member(long id, String name, String tokenHash) {}

    private record Content(List<Member> members, String teacherHash, long lastId) {}

    private final SecureRandom random = new SecureRandom();
    private final Path folder;
    private volatile Content content = new Content(List.of(), "", 0);

    public ClassRegister(Path folder) {
        this.folder = folder;
    }

    public synchronized void load() throws IOException {
        Map<String, Object> saved = ClassFiles.read(folder.resolve("students.json"));
        List<Member> members = ClassFiles.objects(saved.get("students")).stream()
                .map(each -> new Member(
                        ClassFiles.number(each.get("id")), Json.text(each.get("name")), Json.text(each.get("token"))))
                .toList();
        content = new Content(members, Json.text(saved.get("teacher")), ClassFiles.number(saved.get("lastId")));
    }

    private void save(Content next) throws IOException {
        ClassFiles.permit(Files.createDirectories(folder), "rwx------");
        List<Map<String, Object>> students = next.members().stream()
                .map(each -> Json.of("id", each.id(), "name", each.name(), "token", each.tokenHash()))
                .toList();
        ClassFiles.write(
                folder.resolve("students.json"),
                Json.of("teacher", next.teacherHash(), "lastId", next.lastId(), "students", students));
        content = next;
    }

    static boolean isName(String text) {
        return NAME.matcher(text).matches() && Names.isVisible(text);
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
    public synchronized Map<String, String> add(List<String> names) throws IOException {
        List<Member> members = new ArrayList<>(members());
        Map<String, String> tokens = new LinkedHashMap<>();
        Set<String> taken =
                members.stream().map(each -> Names.fold(each.name())).collect(Collectors.toCollection(HashSet::new));
        long id = content.lastId();
        for (String given : names) {
            String name = Normalizer.normalize(given, Normalizer.Form.NFC);
            if (!isName(name)) {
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

    public synchronized void remove(long id) throws IOException {
        List<Member> rest = members().stream().filter(each -> each.id() != id).toList();
        save(new Content(rest, rest.isEmpty() ? "" : content.teacherHash(), content.lastId()));
    }

    /** Returns the student's new token. The old one stops working. */
    public synchronized String reset(long id) throws IOException {
        String token = newToken();
        List<Member> members = members().stream()
                .map(each -> each.id() == id ? new Member(id, each.name(), hashOf(token)) : each)
                .toList();
        save(new Content(members, content.teacherHash(), content.lastId()));
        return token;
    }

    /** As {@link #reset}. */
    public synchronized String resetTeacher() throws IOException {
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
