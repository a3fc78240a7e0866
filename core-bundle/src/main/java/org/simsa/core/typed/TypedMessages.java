package org.simsa.core.typed;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Message;

/** The payloads that a module sends to typed clients. */
public final class TypedMessages {
    private static final Set<String> RESERVED = Set.of("reply", "state", "patch");

    private TypedMessages() {}

    /** One of the module's own. */
    public static Message of(String type, @Nullable Object data, Warnings warnings) {
        if (RESERVED.contains(type)) {
            throw new IllegalArgumentException("the type " + type + " is the server's own; choose another");
        }
        try {
            return build(type, null, "data", new JsonView("the data of " + type, "data", warnings).of(data));
        } catch (JsonView.Unsendable refusal) {
            throw refusal.plain();
        }
    }

    /** What a client sends, for the testkit. */
    public static Message request(String type, long id, @Nullable Object data) {
        JsonView view = new JsonView("the data of " + type, "data", (subject, sentence) -> {});
        return build(type, id, data == null ? null : "data", view.of(data));
    }

    /** A client's options, for the testkit. */
    public static String options(Object value) {
        return JsonText.write(new JsonView("the options", "options", (subject, sentence) -> {}).of(value))
                .text();
    }

    /** Most replies are a number or nothing, and those are written much faster without a generator. */
    static Message reply(@Nullable Object id, boolean hasData, @Nullable Object tree) {
        if (!needsNoEscaping(id) || !needsNoEscaping(tree)) {
            return build("reply", id, hasData ? "data" : null, tree);
        }
        StringBuilder text = new StringBuilder(64).append("{\"type\":\"reply\"");
        if (id != null) {
            text.append(",\"id\":").append(id);
        }
        if (hasData) {
            text.append(",\"data\":").append(tree);
        }
        return Message.of(text.append('}').toString());
    }

    private static boolean needsNoEscaping(@Nullable Object value) {
        return value == null || value instanceof Long || value instanceof Boolean;
    }

    static Message error(@Nullable Object id, String sentence) {
        return build("error", id, "message", sentence);
    }

    /** Without a key, the message has no data. */
    static Message build(String type, @Nullable Object id, @Nullable String key, @Nullable Object tree) {
        return JsonText.write(members(type, id, key, tree));
    }

    static Map<String, @Nullable Object> members(
            String type, @Nullable Object id, @Nullable String key, @Nullable Object tree) {
        Map<String, @Nullable Object> members = new LinkedHashMap<>(4);
        members.put("type", type);
        if (id != null) {
            members.put("id", id);
        }
        if (key != null) {
            members.put(key, tree);
        }
        return members;
    }
}
