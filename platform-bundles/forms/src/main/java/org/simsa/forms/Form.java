package org.simsa.forms;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.simsa.api.Message;

/**
 * The responder's side of a Symple form. Build one with the current values for each command, and let it answer:
 *
 * <pre>{@code
 * Field topic = Field.text("topic", "Topic").required().current(saved);
 * from.send(new Form(topic).answer(message, () -> {}, () -> saved = topic.value()));
 * }</pre>
 *
 * <p>Only values are taken from a submitted form: never its fields, types or options.
 */
public final class Form {
    private final List<Element> elements;
    private final Map<String, Field> fields = new LinkedHashMap<>();

    /** @throws IllegalArgumentException if two fields have one id */
    public Form(Element... elements) {
        this.elements = List.of(elements);
        this.elements.stream().flatMap(Element::fields).forEach(field -> {
            if (fields.put(field.id, field) != null) {
                throw new IllegalArgumentException("Two fields have the id " + field.id + ".");
            }
        });
    }

    /**
     * The reply to a command: the form (status 202), the form with its errors (202), or the saved form (200).
     *
     * @param check runs on a submitted form, and may {@link Field#reject} fields
     * @param save runs if no field was rejected
     * @throws IllegalArgumentException if the command is not a JSON object
     */
    public Message answer(Message command, Runnable check, Runnable save) {
        return Json.message(Json.write(answer(Json.readObject(command.text()), check, save)));
    }

    /** As {@link #answer(Message, Runnable, Runnable)}, for a command that has been read. */
    public Map<String, Object> answer(Map<String, Object> command, Runnable check, Runnable save) {
        Map<String, Object> submitted = Json.object(command.get("form"));
        if (!"submit".equals(submitted.get("action"))) {
            return reply(command, 202, "form");
        }
        Map<String, List<String>> values = new HashMap<>();
        collect(submitted, values);
        fields.forEach((id, field) -> field.submit(values.get(id)));
        check.run();
        if (fields.values().stream().anyMatch(Field::isRejected)) {
            return reply(command, 202, "result");
        }
        save.run();
        Map<String, Object> reply = reply(command, 200, "result");
        reply.put("notes", List.of(Json.of("type", "info", "text", "Saved.")));
        return reply;
    }

    private static void collect(Map<String, Object> parent, Map<String, List<String>> values) {
        if (!(parent.get("elements") instanceof List<?> children)) {
            return;
        }
        for (Object child : children) {
            Map<String, Object> element = Json.object(child);
            // Symple's own examples put the values of a lone field on its page, where they are the later word.
            Object given =
                    children.size() == 1 && parent.containsKey("values") ? parent.get("values") : element.get("values");
            if (given != null && element.get("id") instanceof String id) {
                values.put(id, Json.texts(given));
            }
            collect(element, values);
        }
    }

    private Map<String, Object> reply(Map<String, Object> command, int status, String action) {
        List<Map<String, Object>> parts = elements.stream().map(Element::toJson).toList();
        Map<String, Object> reply = Json.of("type", "command", "id", command.get("id"), "to", command.get("from"));
        reply.putAll(Json.of("node", command.get("node"), "status", status));
        reply.put("form", Json.of("type", "form", "action", action, "elements", parts));
        return reply;
    }
}
