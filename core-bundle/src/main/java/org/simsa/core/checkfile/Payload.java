package org.simsa.core.checkfile;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Message;
import org.simsa.core.typed.JsonMismatch;
import org.simsa.core.typed.JsonText;

/** What a client has been sent, and what kind of typed message that is. */
public final class Payload {
    public enum Kind {
        STATE,
        PATCH,
        REPLY,
        ERROR,
        OTHER
    }

    private static final String OUR_START = "{\"type\":\"";
    private static final Map<String, Kind> KINDS =
            Map.of("state", Kind.STATE, "patch", Kind.PATCH, "reply", Kind.REPLY, "error", Kind.ERROR);

    private final Message message;
    private final String text;
    private @Nullable Map<?, ?> members;
    private @Nullable Kind kind;

    public Payload(Message message) {
        this.message = message;
        this.text = message.text();
    }

    public Message message() {
        return message;
    }

    public String text() {
        return text;
    }

    /** Empty unless it is a JSON object. */
    public Map<?, ?> members() {
        if (members == null) {
            try {
                members = text.startsWith("{") ? (Map<?, ?>) requireNonNull(JsonText.readView(text)) : Map.of();
            } catch (JsonMismatch notJson) {
                members = Map.of();
            }
        }
        return members;
    }

    public Kind kind() {
        kind = kind == null ? findKind() : kind;
        return kind;
    }

    private Kind findKind() {
        // A module in another language may put spaces into its JSON, or the type last.
        int end = text.startsWith(OUR_START) ? text.indexOf('"', OUR_START.length()) : -1;
        if (end > 0 && !KINDS.containsKey(text.substring(OUR_START.length(), end))) {
            return Kind.OTHER;
        }
        Kind named = members().get("type") instanceof String type ? KINDS.getOrDefault(type, Kind.OTHER) : Kind.OTHER;
        boolean fits = switch (named) {
            case STATE -> data() instanceof Map<?, ?>;
            case PATCH -> data() instanceof List<?>;
            case ERROR -> members().get("message") instanceof String;
            case REPLY, OTHER -> true;
        };
        return fits ? named : Kind.OTHER;
    }

    public boolean isUpdate() {
        return kind() == Kind.STATE || kind() == Kind.PATCH;
    }

    public @Nullable Object data() {
        return members().get("data");
    }

    /** Whether it is the reply to that message, or its refusal. */
    public boolean answers(Payload request) {
        return (kind() == Kind.REPLY || kind() == Kind.ERROR) && JsonDifferences.areEqual(request.id(), id());
    }

    private @Nullable Object id() {
        return text.contains("\"id\"") ? members().get("id") : null;
    }
}
