package org.simsa.classroom.students;

import java.util.List;
import java.util.Map;
import org.simsa.forms.Json;

/**
 * A student at one moment.
 *
 * @param memory the resident bytes of the student's JVM
 * @param messages to and from the student's modules since the server started
 * @param asleep whether the student's modules are listed while the JVM does not run
 */
public record StudentRow(
        String name,
        ProjectRow.Activity state,
        int clients,
        long memory,
        long messages,
        boolean asleep,
        List<ProjectRow> projects) {

    public Map<String, Object> toJson() {
        return Json.of(
                "name",
                name,
                "state",
                state.word(),
                "clients",
                clients,
                "memory",
                memory,
                "messages",
                messages,
                "asleep",
                asleep,
                "projects",
                projects.stream().map(ProjectRow::toJson).toList());
    }
}
