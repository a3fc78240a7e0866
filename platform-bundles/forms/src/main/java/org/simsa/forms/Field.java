package org.simsa.forms;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One question of a {@link Form}. Its values are text, whatever its type. */
public final class Field extends Element {
    private final String type;
    final String id;
    private final String label;
    private final Map<String, String> options = new LinkedHashMap<>();
    private List<String> current = List.of();
    private List<String> values = List.of();
    private boolean required;
    private @Nullable String hint;
    private @Nullable String error;

    private Field(String type, String id, String label) {
        this.type = type;
        this.id = id;
        this.label = label;
    }

    /** One line of text. */
    public static Field text(String id, String label) {
        return new Field("text", id, label);
    }

    /** Several lines of text, which {@link #value} joins. */
    public static Field textMulti(String id, String label) {
        return new Field("text-multi", id, label);
    }

    /** One of its {@link #option}s. */
    public static Field list(String id, String label) {
        return new Field("list", id, label);
    }

    /** Any number of its {@link #option}s. */
    public static Field listMulti(String id, String label) {
        return new Field("list-multi", id, label);
    }

    /** Yes or no: see {@link #isOn}. */
    public static Field bool(String id, String label) {
        return new Field("boolean", id, label);
    }

    /** The address of a picture, sound or film. */
    public static Field media(String id, String label) {
        return new Field("media", id, label);
    }

    /** Values whose meaning the two sides agree on. */
    public static Field custom(String id, String label) {
        return new Field("custom", id, label);
    }

    /** Adds a choice. A field with choices rejects any other value. */
    public Field option(String key, String shown) {
        options.put(key, shown);
        return this;
    }

    /** Sets the values that the field starts with, and returns to when it is rejected. */
    public Field current(String... now) {
        current = List.of(now);
        values = current;
        return this;
    }

    /** Rejects a blank answer. */
    public Field required() {
        required = true;
        return this;
    }

    /** Adds a line of help. */
    public Field hint(String text) {
        hint = text;
        return this;
    }

    /** The submitted values, or the current ones if none were submitted or they were rejected. */
    public List<String> values() {
        return values;
    }

    /** The values, one on each line; empty if there are none. */
    public String value() {
        return String.join("\n", values);
    }

    /** Whether a boolean field says yes. */
    public boolean isOn() {
        return value().equals("true");
    }

    /** Refuses the submitted values. The form goes back with this sentence, or an earlier one, beside the field. */
    public void reject(String why) {
        if (error == null) {
            error = why;
        }
        values = current;
    }

    boolean isRejected() {
        return error != null;
    }

    /** Takes the submitted values, if there are any, and checks what the field's type demands. */
    void submit(@Nullable List<String> submitted) {
        if (submitted != null) {
            values = submitted.equals(List.of("")) ? List.of() : submitted;
        }
        if (required && value().isBlank()) {
            reject("This is required.");
        } else if (values.size() > 1 && !type.endsWith("-multi") && !type.equals("custom")) {
            reject("Give one value.");
        } else if (type.equals("text") && value().lines().count() > 1) {
            reject("Give one line.");
        } else if (type.equals("boolean") && !Set.of("", "true", "false").contains(value())) {
            reject("Give true or false.");
        } else if ((type.startsWith("list") || !options.isEmpty())
                && !options.keySet().containsAll(values)) {
            reject("Choose from the options.");
        }
    }

    @Override
    Map<String, Object> toJson() {
        Map<String, Object> json = Json.of("id", id, "type", type, "label", label, "values", values);
        json.putAll(Json.of("options", options.isEmpty() ? null : options, "required", required ? true : null));
        json.putAll(Json.of("hint", hint, "error", error));
        return json;
    }

    @Override
    Stream<Field> fields() {
        return Stream.of(this);
    }
}
