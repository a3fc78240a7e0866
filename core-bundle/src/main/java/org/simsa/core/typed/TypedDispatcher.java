package org.simsa.core.typed;

import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Client;
import org.simsa.api.Message;
import org.simsa.api.ModuleContext;
import org.simsa.api.SimsaModule;
import org.simsa.api.TypedModule;
import org.simsa.spi.guard.ForeignFailure;
import org.simsa.spi.guard.Stacks;

/** Hands one object's messages to its {@link On} methods, and answers. For the thread that runs its callbacks. */
public final class TypedDispatcher {
    /** No method can have this name. The reply lists the types. */
    private static final String DESCRIBE = "?";

    private final SimsaModule module;
    private final MessageHandlers handlers;
    private final ModuleContext context;
    private final Callbacks callbacks;
    private final TypedHost host;

    public TypedDispatcher(TypedModule module, ModuleContext context, Callbacks callbacks, TypedHost host) {
        this.callbacks = callbacks;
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
            from.send(TypedMessages.reply(request.id(), true, handlers.describe()));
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

    /** Answers with an error, and calls no method. */
    public static void refuse(Client from, Message message, String sentence) {
        Object id;
        try {
            id = TypedRequest.parse(message).id();
        } catch (JsonMismatch malformed) {
            id = null;
        }
        from.send(TypedMessages.error(id, sentence));
    }

    private void unhandled(Client from, Message message, @Nullable Object id, String problem) {
        if (handlers.takesOthers()) {
            callbacks.run(() -> module.onMessage(from, message));
        } else {
            from.send(TypedMessages.error(id, problem));
        }
    }

    private void call(MessageHandlers.Handler handler, Client from, TypedRequest request) {
        Client asker = callbacks.connectionOf(from);
        try {
            @Nullable Object[] arguments = request.bind(from, handler.data());
            callbacks.run(() -> {
                Object result = MarkedMethods.invoke(handler.method(), module, arguments);
                if (result instanceof CompletionStage<?> later) {
                    context.whenDone(later, (value, failure) -> replyLate(asker, request, value, failure));
                } else {
                    reply(asker, request, result, handler.method().getReturnType() != void.class);
                }
            });
        } catch (Throwable thrown) {
            fail(asker, request, thrown);
        }
    }

    private void replyLate(Client asker, TypedRequest request, @Nullable Object value, @Nullable Throwable failure) {
        if (failure != null) {
            fail(asker, request, failure);
            return;
        }
        try {
            reply(asker, request, value, true);
        } catch (RuntimeException unsendable) {
            fail(asker, request, unsendable);
        }
    }

    private void reply(Client asker, TypedRequest request, @Nullable Object value, boolean hasData) {
        if (request.id() != null || value != null) {
            Object tree = new JsonView("the reply to " + request.type(), "data", host).of(value);
            callbacks.answer(asker, TypedMessages.reply(request.id(), hasData, tree));
        }
    }

    private void fail(Client asker, TypedRequest request, Throwable thrown) {
        String sentence;
        if (thrown instanceof JsonMismatch mismatch) {
            sentence = String.valueOf(mismatch.getMessage());
        } else if (thrown instanceof JsonView.Unsendable refusal) {
            // The reply was for this client, so the way into it is no secret.
            sentence = refusal.getMessage() + ".";
            host.failed(ForeignFailure.of(refusal.plain()));
        } else {
            sentence = report(request.type(), thrown, host);
        }
        callbacks.answer(asker, TypedMessages.error(request.id(), sentence));
    }

    /** Tells the host what a method has thrown, and returns what the client that caused it may be told. */
    static String report(String method, Throwable thrown, TypedHost host) {
        ForeignFailure failure = ForeignFailure.of(thrown);
        host.failed(failure);
        if (thrown instanceof Misuse) {
            return method + " failed" + Stacks.place(failure.getStackTrace()) + ": " + thrown.getMessage() + ".";
        }
        if (thrown instanceof NotStored) {
            return method + " was undone, since it could not be stored. The server's log says why.";
        }
        return failure.isDeliberate() ? failure.forSender() : method + " failed: " + failure.kind();
    }
}
