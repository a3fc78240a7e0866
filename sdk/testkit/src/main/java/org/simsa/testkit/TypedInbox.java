package org.simsa.testkit;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Message;
import org.simsa.core.checkfile.Payload;
import org.simsa.core.checkfile.StateCopy;
import org.simsa.core.typed.JsonText;
import org.simsa.core.typed.TypedMessages;

/** What a test client makes of typed messages: the answer that it waits for, and its copy of the shared fields. */
final class TypedInbox {
    /** Read only when the state is asked for, so that a test of a plain module needs no JSON library. */
    private final List<Message> updates = new ArrayList<>();

    private final StateCopy state = new StateCopy();
    private long lastId;
    private boolean waiting;
    private @Nullable Message answer;

    Message request(String type, @Nullable Object data) {
        waiting = true;
        answer = null;
        return TypedMessages.request(type, ++lastId, data);
    }

    /** Says whether it is the answer. */
    boolean takes(Message message) {
        String text = message.text();
        if (text.startsWith("{\"type\":\"state\",") || text.startsWith("{\"type\":\"patch\",")) {
            updates.add(message);
        } else if (waiting && text.matches("(?s)\\{\"type\":\"(reply|error)\",\"id\":" + lastId + "[,}].*")) {
            waiting = false;
            answer = message;
            return true;
        }
        return false;
    }

    boolean hasAnswer() {
        return answer != null;
    }

    @Nullable
    Object takeAnswer() {
        Map<?, ?> members = read(requireNonNull(answer));
        if ("error".equals(members.get("type"))) {
            throw new IllegalArgumentException(String.valueOf(members.get("message")));
        }
        return copy(members.get("data"));
    }

    @SuppressWarnings("unchecked")
    Map<String, Object> state() {
        updates.forEach(update -> state.apply(new Payload(update)));
        updates.clear();
        return (Map<String, Object>) requireNonNull(copy(state.tree()));
    }

    private static Map<?, ?> read(Message message) {
        return (Map<?, ?>) requireNonNull(JsonText.readView(message.bytes()));
    }

    /** Whole numbers become integers where they fit, so that a test can write 3 and not 3L. */
    private static @Nullable Object copy(@Nullable Object tree) {
        if (tree instanceof Map<?, ?> members) {
            Map<Object, @Nullable Object> copy = new LinkedHashMap<>();
            members.forEach((name, value) -> copy.put(name, copy(value)));
            return copy;
        }
        if (tree instanceof List<?> elements) {
            return elements.stream().map(TypedInbox::copy).toList();
        }
        return tree instanceof Long number && number == number.intValue() ? (Object) number.intValue() : tree;
    }
}
