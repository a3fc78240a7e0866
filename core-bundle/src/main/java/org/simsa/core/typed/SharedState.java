package org.simsa.core.typed;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Client;
import org.simsa.api.Message;
import org.simsa.api.ModuleContext;
import org.simsa.api.Shared;
import org.simsa.spi.guard.ForeignFailure;

/**
 * Keeps clients' copies of one object's {@link Shared} fields up to date. It remembers what they hold, and sends the
 * difference. While the state cannot be sent they are told so, and once it can they all get it whole. For the thread
 * that runs the object's callbacks.
 */
public sealed class SharedState permits ViewedState {
    /** The fields as JSON, and a size that their text does not exceed. */
    record Json(Map<?, ?> tree, long mostBytes) {}

    /** Those who joined while the state could not be sent, and so hold no copy. */
    private final Set<Client> waiting = new HashSet<>(0);

    final Object module;
    final ModuleContext context;
    final TypedHost host;
    private final List<Field> fields;
    private final Supplier<List<Client>> audience;

    /** The shared fields as the clients hold them. */
    Map<?, ?> published = Map.of();

    private volatile String problem = "";

    /** @param audience those whom the context's broadcasts reach */
    public SharedState(
            Object module, List<Field> fields, ModuleContext context, Supplier<List<Client>> audience, TypedHost host) {
        this.audience = audience;
        this.module = module;
        this.fields = fields;
        this.context = context;
        this.host = host;
    }

    /** A sentence while the state cannot be sent, and otherwise empty. Callable from any thread. */
    public String problem() {
        return problem;
    }

    /** What the clients hold, for the next version's {@link #takeOver}; empty if they need the whole state anyway. */
    public Optional<Message> published() {
        return problem.isEmpty() ? Optional.of(JsonText.write(published)) : Optional.empty();
    }

    public void takeOver(Message earlier) {
        published = (Map<?, ?>) requireNonNull(JsonText.readView(earlier.bytes()));
    }

    /** The shared fields as the clients hold them. The tree never changes. */
    public Map<?, ?> publishedFields() {
        return published;
    }

    /** The shared fields as they are now; empty if they cannot be sent. */
    public Optional<Map<?, ?>> presentFields() {
        try {
            return Optional.of(fieldsAsJson().tree());
        } catch (JsonView.Unsendable refusal) {
            return Optional.empty();
        }
    }

    /** The message that gives what the client holds. */
    public Optional<Message> copyOf(Client client) {
        return waiting.contains(client)
                ? Optional.empty()
                : Optional.of(TypedMessages.build("state", null, "data", published));
    }

    /** @throws IllegalArgumentException if JSON cannot express a field */
    public void check() {
        try {
            fieldsAsJson();
        } catch (JsonView.Unsendable refusal) {
            throw refusal.plain();
        }
    }

    public boolean isExpressible() {
        try {
            fieldsAsJson();
            return true;
        } catch (JsonView.Unsendable refusal) {
            return false;
        }
    }

    /**
     * Makes the present values the ones that new clients start from. Only while no client holds a copy.
     *
     * @param strict whether a field that JSON cannot express makes it throw, as {@link #check} does
     */
    public void reset(boolean strict) {
        try {
            Json now = fieldsAsJson();
            published = now.tree();
            note(fits(now) ? "" : tooLarge(now.tree()));
        } catch (JsonView.Unsendable refusal) {
            if (strict) {
                throw refusal.plain();
            }
            note(refusal.getMessage() + ".");
        }
    }

    /** The copy that the others hold, so that the next patch fits all of them. */
    public void sendWhole(Client client) {
        Optional<Message> whole = problem.isEmpty() ? withinLimit("state", published) : Optional.empty();
        if (whole.isPresent()) {
            client.send(whole.get());
            return;
        }
        waiting.add(client);
        if (problem.isEmpty()) {
            // The limit has been lowered.
            tell(tooLarge(published));
        } else {
            client.send(TypedMessages.error(null, problem));
        }
    }

    /** Sends what has changed, if anything has. */
    public void publish() {
        Json now;
        try {
            now = fieldsAsJson();
        } catch (JsonView.Unsendable refusal) {
            if (tell(refusal.getMessage() + ".")) {
                host.failed(ForeignFailure.of(refusal.plain()));
            }
            return;
        }
        List<?> patch = JsonPatch.between(published, now.tree());
        if (patch.isEmpty() && problem.isEmpty()) {
            return;
        }
        if (!fits(now)) {
            tell(tooLarge(now.tree()));
            patchThoseWithCopies(patch, now.tree());
            return;
        }
        Optional<Message> update = problem.isEmpty() ? withinLimit("patch", patch) : Optional.empty();
        context.broadcast(update.orElseGet(() -> TypedMessages.build("state", null, "data", now.tree())));
        published = now.tree();
        waiting.clear();
        problem = "";
    }

    /** A state that is too large to be sent whole can still be patched. */
    private void patchThoseWithCopies(List<?> patch, Map<?, ?> now) {

        if (!patch.isEmpty()) {
            withinLimit("patch", patch).ifPresent(message -> {
                context.send(
                        audience.get().stream()
                                .filter(client -> !waiting.contains(client))
                                .toList(),
                        message);
                published = now;
            });
        }
    }

    /** The client has left, or has lost its connection. */
    public void forget(Client client) {
        waiting.remove(client);
    }

    /** Returns whether it is news. */
    private boolean tell(String sentence) {
        boolean news = !sentence.equals(problem);
        if (news) {
            note(sentence);
            context.broadcast(TypedMessages.error(null, sentence));
        }
        return news;
    }

    final void note(String sentence) {
        problem = sentence;
        if (!sentence.isEmpty()) {
            host.warnOnce(sentence, sentence);
        }
    }

    private boolean fits(Json json) {
        return json.mostBytes() <= host.payloadLimit()
                || withinLimit("state", json.tree()).isPresent();
    }

    final Optional<Message> withinLimit(String type, Object data) {
        return JsonText.write(TypedMessages.members(type, null, "data", data), host.payloadLimit());
    }

    /** It names no size, so that it is the same sentence while the state grows. */
    final String tooLarge(Map<?, ?> tree) {
        List<Object> steps = new ArrayList<>();
        for (Object part = tree; part instanceof Map<?, ?> members; ) {
            Map.Entry<?, ?> largest = members.entrySet().stream()
                    .max(Comparator.comparingLong(member -> JsonText.roughBytesOf(member.getValue())))
                    .filter(member -> steps.isEmpty()
                            || JsonText.roughBytesOf(member.getValue()) > JsonText.roughBytesOf(members) / 2)
                    .orElse(null);
            if (largest == null) {
                break;
            }
            String name = (String) largest.getKey();
            steps.add(name.matches("[A-Za-z_]\\w{0,40}") ? name : new JsonPath.Key(name));
            part = largest.getValue();
        }
        return "the shared state cannot be sent whole: it takes more than the " + host.payloadLimit()
                + " bytes of limit.payload. Its largest part is "
                + JsonPath.of(steps).replaceFirst("^\\.", "") + ".";
    }

    final Json fieldsAsJson() {
        Map<String, @Nullable Object> members = new LinkedHashMap<>(2 * fields.size());
        long mostBytes = "{'type':'state','data':{}}".length();
        for (Field field : fields) {
            String subject = "the @Shared field " + field.getName();
            JsonView view = new JsonView(subject, field.getName(), host);
            try {
                members.put(field.getName(), view.of(JsonView.valueOf(field, module), published.get(field.getName())));
            } catch (JsonView.Unsendable refusal) {
                throw refusal;
            } catch (RuntimeException | StackOverflowError thrown) {
                // From a stale subList, or the module's own collection or toString.
                throw new JsonView.Unsendable(subject + " cannot be sent as JSON: reading " + view.path() + " threw "
                        + ForeignFailure.of(thrown).kind());
            }
            mostBytes += JsonText.mostBytesOf(field.getName()) + view.mostBytes();
        }
        return new Json(members, mostBytes);
    }
}
