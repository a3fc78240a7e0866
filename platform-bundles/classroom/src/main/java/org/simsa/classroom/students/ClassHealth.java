package org.simsa.classroom.students;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.simsa.classroom.data.ClassDatabase;
import org.simsa.spi.admin.HealthCheck;

/** What is wrong with the class. A student's failing module is listed, and leaves the server ready. */
public record ClassHealth(Classroom classroom) implements HealthCheck {
    @Override
    public List<Problem> problems() {
        List<Problem> problems = new ArrayList<>();
        ofTheClass().forEach(sentence -> problems.add(new Problem("class", "class", sentence, false)));
        for (Student student : classroom.students()) {
            Stream.concat(student.problems().stream(), ofProjects(student))
                    .forEach(sentence -> problems.add(new Problem("class", student.name(), sentence, false)));
        }
        return problems;
    }

    private List<String> ofTheClass() {
        if (!classroom.trouble().isEmpty()) {
            // Without a class, a database that is down is the store's problem alone.
            return classroom.opening().isKnownToExist() ? List.of(classroom.trouble()) : List.of();
        }
        List<String> sentences = new ArrayList<>(classroom.opening().leftovers());
        String noSandbox = classroom.services().starter().knownProblem();
        if (classroom.exists() && !noSandbox.isEmpty()) {
            sentences.add(noSandbox);
        }
        if (classroom.isLost()) {
            sentences.add(ClassDatabase.LOST + " Restart this server.");
        }
        return sentences;
    }

    private static Stream<String> ofProjects(Student student) {
        return student.row(List.of()).projects().stream()
                .filter(row -> row.state().compareTo(ProjectRow.Activity.FAILING) >= 0)
                .map(row -> "the project " + row.project() + " is "
                        + row.state().word() + "; 'class log " + student.name() + "' says why.");
    }
}
