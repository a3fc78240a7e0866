package org.simsa.core.typed;

import java.util.Objects;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Client;
import org.simsa.api.Message;
import org.simsa.api.ModuleContext;
import org.simsa.api.SimsaModule;
import org.simsa.api.TypedModule;
import org.simsa.spi.guard.ForeignFailure;

/** Hands one object's messages to its {@link On} methods, and answers. For the thread that runs its callbacks. */
public final class TypedDispatcher {
    /** No method can have this name. The reply lists the types. */
    private static final String DESCRIBE = "?";

    private final SimsaModule module;
    private final MessageHandlers handlers;
    private final ModuleContext context;
    private final TypedHost host;

    public TypedDispatcher(TypedModule module, ModuleContext context, TypedHost host) {
        this.module = module;
        this.handlers = MessageHandlers.of(module.getClass());
        this.context = context;
        this.host = host;
    }

    public void dispatch(Client from, Message message) {
        TypedRequest request;
        try {
            request = TypedRequest.parse(message);
        } catch (JsonMismatch malformed) {
            unhandled(from, message, null, String.valueOf(malformed.getMessage()));
            return;
        }
        MessageHandlers.Handler handler = handlers.byType().get(request.type());
        if (handler != null) {
            call(handler, from, request);
        } else if (request.type().equals(DESCRIBE)) {
            from.send(TypedMessages.build("reply", request.id(), "data", handlers.describe()));
        } else {
            String problem = request.type().isEmpty()
                    ? "The message has no type."
                    : "There is no type " + JsonMismatch.quoted(request.type()) + ".";
            unhandled(
                    from,
                    message,
                    request.id(),
                    problem + " The types are: "
                            + String.join(", ", handlers.byType().keySet()) + ".");
        }
    }

    private void unhandled(Client from, Message message, @Nullable Object id, String problem) {
        if (handlers.takesOthers()) {
            module.onMessage(from, message);
        } else {
            from.send(TypedMessages.error(id, problem));
        }
    }

    private void call(MessageHandlers.Handler handler, Client from, TypedRequest request) {
        Object result;
        try {
            result = handler.method().invoke(module, request.bind(from, handler.data()));
        } catch (JsonMismatch mismatch) {
            from.send(TypedMessages.error(request.id(), String.valueOf(mismatch.getMessage())));
            return;
        } catch (ReflectiveOperationException e) {
            fail(from, request, Objects.requireNonNullElse(e.getCause(), e));
            return;
        }
        if (result instanceof CompletionStage<?> later) {
            context.whenDone(later, (value, failure) -> {
                if (failure == null) {
                    reply(from, request, value, true);
                } else {
                    fail(from, request, failure);
                }
            });
        } else {
            reply(from, request, result, handler.method().getReturnType() != void.class);
        }
    }

    private void reply(Client from, TypedRequest request, @Nullable Object value, boolean hasData) {
        try {
            if (request.id() != null || value != null) {
                Object tree = new JsonView("the reply to " + request.type(), "data", host).of(value);
                from.send(TypedMessages.build("reply", request.id(), hasData ? "data" : null, tree));
            }
        } catch (JsonView.Unsendable refusal) {
            // The reply was for this client, so the way into it is no secret.
            from.send(TypedMessages.error(request.id(), refusal.getMessage() + "."));
            host.failed(ForeignFailure.of(refusal.plain()));
        } catch (RuntimeException unsendable) {
            fail(from, request, unsendable);
        }
    }

    private void fail(Client from, TypedRequest request, Throwable thrown) {
        ForeignFailure failure = ForeignFailure.of(thrown);
        String sentence = failure.isDeliberate() ? failure.forSender() : request.type() + " failed: " + failure.kind();
        from.send(TypedMessages.error(request.id(), sentence));
        host.failed(failure);
    }
}
