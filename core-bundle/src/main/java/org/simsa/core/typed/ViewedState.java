package org.simsa.core.typed;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Client;
import org.simsa.api.Message;
import org.simsa.api.ModuleContext;
import org.simsa.api.View;
import org.simsa.spi.guard.ForeignFailure;

/**
 * The state of an object with {@link View} methods, of which each client has a copy of its own. All that is made of one
 * client's views, even an error, is sent here and to that client alone.
 */
public final class ViewedState extends SharedState {
    /** What one client holds besides the shared fields. */
    private static final class Copy {
        /** Null while it needs the whole state. */
        @Nullable
        Map<?, ?> views;

        /** What it was told last, in the place of its state. */
        String problem = "";
    }

    private final Map<Client, Copy> copies = new LinkedHashMap<>(4);
    private final List<Method> views;
    private volatile String clientsProblem = "";

    public ViewedState(Object module, List<Field> fields, List<Method> views, ModuleContext context, TypedHost host) {
        super(module, fields, context, context::clients, host);
        this.views = views;
    }

    @Override
    public String problem() {
        return super.problem().isEmpty() ? clientsProblem : super.problem();
    }

    /** The next version sends each client the whole state. */
    @Override
    public Optional<Message> published() {
        return Optional.empty();
    }

    @Override
    public Optional<Message> copyOf(Client client) {
        return Optional.ofNullable(copies.get(client))
                .map(copy -> copy.views)
                .map(own -> TypedMessages.build("state", null, "data", wholeWith(own)));
    }

    /** For each client, its views as it holds them; JSON's null if it needs the whole state. */
    public Map<Client, Message> publishedViews() {
        Map<Client, Message> all = new LinkedHashMap<>();
        copies.forEach((client, copy) -> all.put(client, JsonText.write(copy.views)));
        return all;
    }

    /** Takes one of the {@link #publishedViews}. */
    public void takeOver(Client client, Message earlier) {
        copies.computeIfAbsent(client, first -> new Copy()).views = (Map<?, ?>) JsonText.readView(earlier.bytes());
    }

    /** The others get what has changed at the same time, so that the next patch fits all of them. */
    @Override
    public void sendWhole(Client client) {
        copies.put(client, new Copy());
        publish();
    }

    /** As {@link #sendWhole} for each, with the next {@link #publish}. */
    public void add(List<Client> clients) {
        clients.forEach(client -> copies.put(client, new Copy()));
    }

    @Override
    public void forget(Client client) {
        copies.remove(client);
    }

    @Override
    public void publish() {
        Map<?, ?> shared;
        try {
            shared = fieldsAsJson().tree();
        } catch (JsonView.Unsendable refusal) {
            String sentence = refusal.getMessage() + ".";
            copies.forEach((client, copy) -> withhold(client, copy, sentence));
            if (!sentence.equals(super.problem())) {
                note(sentence);
                host.failed(ForeignFailure.of(refusal.plain()));
            }
            return;
        }
        note("");
        List<?> patch = JsonPatch.between(published, shared);
        published = shared;
        List<Client> alike = new ArrayList<>();
        copies.forEach((client, copy) -> update(client, copy, patch, alike));
        if (!alike.isEmpty()) {
            withinLimit("patch", patch)
                    .ifPresentOrElse(
                            message -> context.send(alike, message),
                            () -> alike.forEach(client -> {
                                Copy copy = requireNonNull(copies.get(client));
                                sendAll(client, copy, requireNonNull(copy.views));
                            }));
        }
        clientsProblem = firstProblem();
    }

    /** @param alike collects the clients who need just the patch of the shared fields */
    private void update(Client client, Copy copy, List<?> sharedPatch, List<Client> alike) {
        Map<?, ?> now = viewsOf(client, copy);
        if (now == null) {
            return;
        }
        if (copy.views == null) {
            sendAll(client, copy, now);
            return;
        }
        List<Object> patch = new ArrayList<>(JsonPatch.between(copy.views, now));
        if (patch.isEmpty()) {
            if (!sharedPatch.isEmpty()) {
                alike.add(client);
            }
            return;
        }
        patch.addAll(0, sharedPatch);
        copy.views = now;
        withinLimit("patch", patch).ifPresentOrElse(client::send, () -> sendAll(client, copy, now));
    }

    private Map<?, ?> wholeWith(Map<?, ?> own) {
        Map<Object, @Nullable Object> whole = new LinkedHashMap<>(published);
        whole.putAll(own);
        return whole;
    }

    private void sendAll(Client client, Copy copy, Map<?, ?> own) {
        Map<?, ?> whole = wholeWith(own);
        withinLimit("state", whole)
                .ifPresentOrElse(
                        message -> {
                            client.send(message);
                            copy.views = own;
                            copy.problem = "";
                        },
                        () -> withhold(client, copy, tooLarge(whole)));
    }

    /** Null if they cannot be sent, which the client has then been told. */
    private @Nullable Map<?, ?> viewsOf(Client client, Copy copy) {
        Map<String, @Nullable Object> members = new LinkedHashMap<>(2 * views.size());
        for (Method method : client.isWatcher() ? List.<Method>of() : views) {
            String subject = "the @View " + method.getName();
            try {
                Object value = MarkedMethods.invoke(method, module, client);
                Object before = copy.views == null ? null : copy.views.get(method.getName());
                members.put(method.getName(), new JsonView(subject, method.getName(), host).of(value, before));
            } catch (JsonView.Unsendable refusal) {
                fail(client, copy, refusal.getMessage() + ".", refusal.plain());
                return null;
            } catch (Throwable thrown) {
                // Not its message, which may hold what the view was to hide.
                fail(
                        client,
                        copy,
                        subject + " threw " + ForeignFailure.of(thrown).kind() + ".",
                        thrown);
                return null;
            }
        }
        return members;
    }

    private void fail(Client client, Copy copy, String sentence, Throwable thrown) {
        if (!sentence.equals(copy.problem)) {
            host.failed(ForeignFailure.of(thrown));
        }
        withhold(client, copy, sentence);
    }

    private void withhold(Client client, Copy copy, String sentence) {
        copy.views = null;
        if (!sentence.equals(copy.problem)) {
            copy.problem = sentence;
            host.warnOnce(sentence, sentence);
            client.send(TypedMessages.error(null, sentence));
        }
    }

    private String firstProblem() {
        for (Copy copy : copies.values()) {
            if (!copy.problem.isEmpty()) {
                return copy.problem;
            }
        }
        return "";
    }
}
