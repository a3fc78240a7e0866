package org.simsa.classroom.students;

import java.util.List;
import java.util.Map;
import org.simsa.forms.Json;

/**
 * A student at one moment.
 *
 * @param memory the resident bytes of the student's JVM
 * @param messages to and from the student's modules since the server started
 */
public record StudentRow(
        String name, ProjectRow.Activity state, int clients, long memory, long messages, List<ProjectRow> projects) {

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
                "projects",
                projects.stream().map(ProjectRow::toJson).toList());
    }
}
