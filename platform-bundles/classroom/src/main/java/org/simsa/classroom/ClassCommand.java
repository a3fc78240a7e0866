package org.simsa.classroom;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletionException;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.simsa.api.StoreException;
import org.simsa.classroom.data.ClassDirectory;
import org.simsa.classroom.data.ClassRegister;
import org.simsa.classroom.data.StoredProject;
import org.simsa.classroom.files.ClassFailure;
import org.simsa.classroom.files.ClassFiles;
import org.simsa.classroom.files.PushedFiles;
import org.simsa.classroom.files.RosterFile;
import org.simsa.classroom.process.JvmStarter;
import org.simsa.classroom.students.AwakeStudents;
import org.simsa.classroom.students.Classroom;
import org.simsa.classroom.students.ProjectRow;
import org.simsa.classroom.students.Student;
import org.simsa.classroom.students.StudentRow;
import org.simsa.console.Command;
import org.simsa.console.Console;
import org.simsa.console.Table;
import org.simsa.net.admin.Listeners;
import org.simsa.spi.AdminException;
import org.simsa.spi.Printable;

/** {@code class}. */
final class ClassCommand implements Command {

    private static final List<String> ACTIONS = List.of(
            "add", "list", "link", "projects", "code", "log", "stop", "start", "reset", "remove", "export", "adopt");
    private static final int MANY = ClassRegister.MOST_STUDENTS + 1;

    private final Classroom classroom;
    private final Listeners listeners;

    ClassCommand(Classroom classroom, Listeners listeners) {
        this.classroom = classroom;
        this.listeners = listeners;
    }

    @Override
    public Help help() {
        return new Help("class", "ACTION [NAME]... [--json]", "Adds students, and shows or stops their work.", """
                class add NAME...                  prints each name with its token
                class add --file FILE [--column C] the same for the new names in a list or a CSV file
                class list                         who is live, failing or stuck
                class link                         a new link to the teacher's view; the last one stops working
                class projects [NAME]
                class code NAME PROJECT [VERSION]  the version may be the word refused
                class log NAME
                class stop NAME [PROJECT]
                class start NAME [PROJECT]
                class reset NAME...                prints new tokens
                class remove NAME...               deletes their work too
                class export FILE.zip              everyone's current work
                class adopt [ID]                   lists the classes in a shared database, or makes one this server's""");
    }

    @Override
    public void run(List<String> arguments, Console console) {
        String action = arguments.isEmpty() ? "list" : arguments.get(0);
        List<String> rest = arguments.stream().skip(1).toList();
        try {
            classroom.requireKnown();
            switch (action) {
                case "add" -> add(rest, console);
                case "list" -> list(rest, console);
                case "link" -> link(rest, console);
                case "projects" -> projects(rest, console);
                case "code" -> code(rest, console);
                case "log" -> log(rest, console);
                case "stop", "start" -> stopOrStart(action, rest, console);
                case "reset" -> reset(rest, console);
                case "remove" -> remove(rest, console);
                case "export" -> export(rest, console);
                case "adopt" -> adopt(rest, console);
                default -> throw usageError();
            }
        } catch (NoSuchFileException e) {
            throw new AdminException(e.getFile() + ": no such file or folder.", e);
        } catch (FileAlreadyExistsException e) {
            throw new AdminException(e.getFile() + " exists already.", e);
        } catch (IOException e) {
            throw new AdminException("That failed: " + e, e);
        } catch (ClassFailure | CompletionException | StoreException e) {
            throw new AdminException(ClassFailure.of(e).sentence(), e);
        }
    }

    @Override
    public AdminException usageError() {
        return new AdminException("Usage: class " + String.join("|", ACTIONS) + " ...; 'help class' says more.");
    }

    private void add(List<String> words, Console console) throws IOException {
        requireArguments(words, 1, MANY);
        boolean fromFile = words.get(0).matches("(?i)--file|.*([/\\\\].*|\\.(csv|tsv|txt|xlsx?|ods))");
        Map<String, String> tokens = classroom.add(
                fromFile
                        ? newNamesIn(words.get(0).equals("--file") ? words.subList(1, words.size()) : words, console)
                        : words);
        console.audit("added " + tokens.size() + " to the class");
        printTokens(tokens, console);
    }

    private List<String> newNamesIn(List<String> words, Console console) throws IOException {
        if (words.size() != 1 && !(words.size() == 3 && words.get(1).equals("--column"))) {
            throw usageError();
        }
        byte[] bytes;
        try (InputStream in = Files.newInputStream(console.file(words.get(0)))) {
            bytes = in.readNBytes(RosterFile.MOST_BYTES + 1);
        }
        if (bytes.length > RosterFile.MOST_BYTES) {
            throw new AdminException("A roster may have 1 MiB. Nobody was added.");
        }
        List<String> names = RosterFile.names(bytes, words.size() == 3 ? words.get(2) : "").stream()
                .filter(name -> classroom.findStudent(name).isEmpty())
                .toList();
        if (names.isEmpty()) {
            throw new AdminException("Everyone in that file is in the class already.");
        }
        return names;
    }

    private static void printTokens(Map<String, String> tokens, Console console) {
        if (console.wantsJson()) {
            console.print(tokens);
        } else {
            tokens.forEach((name, token) -> console.print(name + " " + token));
        }
    }

    private void list(List<String> words, Console console) {
        requireArguments(words, 0, 0);
        Table table = new Table("name", "state", "projects", "clients", "memory", "messages", "asleep");
        List<StudentRow> rows = classroom.rows();
        rows.forEach(row -> table.add(
                row.name(),
                row.state().word(),
                row.projects().size(),
                row.clients(),
                console.wantsJson() ? row.memory() : (row.memory() >> 20) + " MiB",
                row.messages(),
                console.wantsJson() ? row.asleep() : row.asleep() ? "asleep" : ""));
        console.print(table);
        if (!classroom.exists()
                && !console.wantsJson()
                && !classroom.opening().classes().isEmpty()) {
            console.print(
                    "This server has no class, but its database holds another server's; 'class adopt' lists them.");
        }
        if (classroom.exists() && !console.wantsJson()) {
            JvmStarter starter = classroom.services().starter();
            String sandbox = starter.wantsSandbox()
                    ? starter.problem()
                    : "The sandbox is off (class.sandbox): pushed code has all the rights of the server's user.";
            String cluster = classroom.services().administration().cluster().isEmpty()
                    ? ""
                    : "The class is this node's alone: other nodes take no pushes for it, and do not reserve its names.";
            AwakeStudents awake = classroom.services().awake();
            String places = rows.stream().anyMatch(StudentRow::asleep)
                    ? awake.count() + " of at most " + awake.limit() + " JVMs are awake (class.awake)."
                            + classroom.crowding()
                    : "";
            Stream.of(sandbox, cluster, places).filter(note -> !note.isEmpty()).forEach(console::print);
        }
    }

    private void adopt(List<String> words, Console console) throws IOException {
        requireArguments(words, 0, 1);
        List<ClassDirectory.Entry> classes = classroom.opening().classes();
        if (words.isEmpty()) {
            Table table = new Table("id", "students", "node");
            classes.forEach(each -> table.add(each.id(), each.students(), each.node()));
            console.print(table);
            return;
        }
        ClassDirectory.Entry chosen = classes.stream()
                .filter(each -> each.id() == ClassFiles.number(words.get(0)))
                .findFirst()
                .orElseThrow(() -> new AdminException(
                        "The database has no class " + Printable.of(words.get(0)) + "; 'class adopt' lists them."));
        classroom.adopt(chosen);
        console.audit("adopted the class " + chosen.id());
        console.print("The class " + chosen.id() + " is this server's now.");
    }

    private void link(List<String> words, Console console) {
        requireArguments(words, 0, 0);
        if (!classroom.exists()) {
            throw new AdminException("There is no class yet. 'class add NAME' starts one.");
        }
        Listeners.Port http = listeners.ports().stream()
                .filter(port -> port.name().equals("http"))
                .findFirst()
                .orElseThrow();
        String address = http.address();
        String host = address.matches("127\\.0\\.0\\.1|[0.:]+")
                ? "localhost"
                : address.contains(":") ? "[" + address + "]" : address;
        String link = (http.tls() ? "https://" : "http://") + host + ":" + http.port() + "/studio/#token="
                + classroom.resetTeacher();
        console.audit("made a new link to the teacher's view");
        if (console.wantsJson()) {
            console.print(Map.of("link", link));
        } else {
            console.print(link);
        }
    }

    private void projects(List<String> words, Console console) {
        requireArguments(words, 0, 1);
        Table table = new Table("student", "project", "module", "state", "version", "clients", "problem");
        for (StudentRow student : words.isEmpty()
                ? classroom.rows()
                : List.of(classroom.student(words.get(0)).row())) {
            for (ProjectRow row : student.projects()) {
                String problem = row.problem().lines().limit(2).collect(Collectors.joining(" "));
                table.add(
                        student.name(),
                        row.project(),
                        row.module(),
                        row.state().word(),
                        row.version(),
                        row.clients(),
                        problem);
            }
        }
        console.print(table);
    }

    private void code(List<String> words, Console console) throws IOException {
        requireArguments(words, 2, 3);
        PushedFiles files =
                classroom.student(words.get(0)).project(words.get(1)).files(words.size() == 3 ? words.get(2) : "");
        Map<String, String> texts = new TreeMap<>();
        files.byPath()
                .forEach((path, bytes) -> texts.put(
                        path,
                        PushedFiles.textOf(bytes).orElse("(" + bytes.length + " bytes that are not UTF-8 text)")));
        if (console.wantsJson()) {
            console.print(texts);
            return;
        }
        texts.forEach((path, text) -> {
            console.print("==> " + path + " <==");
            text.replace("\t", "    ").lines().forEach(console::print);
        });
    }

    private void log(List<String> words, Console console) {
        requireArguments(words, 1, 1);
        Table table = new Table("time", "module", "text");
        classroom
                .student(words.get(0))
                .log()
                .after(0)
                .lines()
                .forEach(line -> table.add(line.time(), line.module(), line.text()));
        console.print(table);
    }

    private void stopOrStart(String action, List<String> words, Console console) {
        requireArguments(words, 1, 2);
        // The module's listed name, such as ann:Race, will do too.
        List<String> parts = words.size() == 1 && words.get(0).contains(":")
                ? List.of(words.get(0).split(":", 2)[0], words.get(0))
                : words;
        Student student = classroom.student(parts.get(0));
        List<StoredProject> projects = parts.size() == 2 ? List.of(student.project(parts.get(1))) : student.projects();
        if (projects.isEmpty()) {
            throw new AdminException(student.name() + " has no project.");
        }
        for (StoredProject project : projects) {
            String name = project.description().name();
            (action.equals("stop") ? student.stop(name, "the teacher") : student.start(name)).join();
            console.audit("ran class " + action + " for the project " + name + " of " + student.name());
            ProjectRow row = student.row(name);
            String problem = row.state().compareTo(ProjectRow.Activity.LIVE) > 0
                    ? " " + row.problem().lines().findFirst().orElse("")
                    : "";
            console.print(student.name() + " " + name + " is " + row.state().word() + "." + problem);
        }
    }

    private List<Student> named(List<String> names) {
        requireArguments(names, 1, MANY);
        return names.stream().map(classroom::student).distinct().toList();
    }

    private void reset(List<String> names, Console console) {
        Map<String, String> tokens = new LinkedHashMap<>();
        try {
            for (Student student : named(names)) {
                tokens.put(student.name(), classroom.reset(student));
                console.audit("reset the token of " + student.name());
            }
        } finally {
            // Even after a failure, since those tokens are in force.
            printTokens(tokens, console);
        }
    }

    private void remove(List<String> names, Console console) {
        for (Student student : named(names)) {
            classroom.remove(student);
            console.audit("removed " + student.name() + " from the class");
            console.print("Removed: " + student.name());
        }
    }

    private void export(List<String> words, Console console) throws IOException {
        requireArguments(words, 1, 1);
        Path file = console.file(words.get(0).matches("(?i).*\\.zip") ? words.get(0) : words.get(0) + ".zip");
        int count = ClassExport.write(classroom.students(), file);
        console.audit("exported the class's work");
        console.print("Wrote " + count + (count == 1 ? " project" : " projects") + " to " + file);
    }

    @Override
    public List<String> complete(List<String> arguments) {
        if (arguments.isEmpty()) {
            return ACTIONS;
        }
        boolean takesName = !List.of("add", "list", "link", "export", "adopt").contains(arguments.get(0));
        return takesName && arguments.size() == 1
                ? classroom.students().stream().map(Student::name).toList()
                : List.of();
    }
}
