package org.simsa.core.typed;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Field;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Client;
import org.simsa.api.Message;
import org.simsa.api.ModuleContext;

/**
 * Keeps clients' copies of one object's {@link Shared} fields up to date. It remembers what they hold, and sends the
 * difference. For the thread that runs the object's callbacks.
 */
public final class SharedState {
    private final Object module;
    private final List<Field> fields;
    private final ModuleContext context;
    private Map<?, ?> published = Map.of();

    public SharedState(Object module, List<Field> fields, ModuleContext context) {
        this.module = module;
        this.fields = fields;
        this.context = context;
    }

    /** What the clients hold, for the next version's {@link #takeOver}. */
    public Message published() {
        return JsonText.write(published);
    }

    public void takeOver(Message earlier) {
        published = (Map<?, ?>) requireNonNull(JsonText.readView(earlier.bytes()));
    }

    /** Makes the present values the ones that new clients start from. Only while no client holds a copy. */
    public void reset() {
        published = view();
    }

    /** @throws IllegalArgumentException if a field cannot be sent */
    public void check() {
        view();
    }

    /** The copy that the others hold, so that the next patch fits all of them. */
    public void sendWhole(Client client) {
        client.send(whole(published));
    }

    /** Sends what has changed, if anything has. If it throws, the clients hold what they held. */
    public void publish() {
        Map<?, ?> now = view();
        List<?> patch = JsonPatch.between(published, now);
        if (!patch.isEmpty()) {
            try {
                context.broadcast(TypedMessages.build("patch", null, "data", patch));
            } catch (IllegalArgumentException tooLong) {
                context.broadcast(whole(now));
            }
            published = now;
        }
    }

    private static Message whole(Map<?, ?> tree) {
        return TypedMessages.build("state", null, "data", tree);
    }

    private Map<?, ?> view() {
        Map<String, @Nullable Object> members = new LinkedHashMap<>(2 * fields.size());
        for (Field field : fields) {
            members.put(
                    field.getName(),
                    JsonView.of(JsonView.valueOf(field, module), "the @Shared field " + field.getName()));
        }
        return members;
    }
}
