package org.simsa.core.typed;

import java.lang.reflect.Method;
import java.lang.reflect.Type;
import java.nio.CharBuffer;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Client;

/** Asks a module's {@link Admit} method about a client. */
public final class AdmitCall {
    private AdmitCall() {}

    /** Returns the reason for a refusal. */
    public static Optional<String> refusalOf(
            Client client, String options, Object module, Callbacks callbacks, TypedHost host) {
        Method method = MarkedMethods.of(module.getClass()).admit().orElse(null);
        if (method == null) {
            return Optional.empty();
        }
        try {
            Type type = MarkedMethods.dataOf(method);
            @Nullable
            Object[] arguments = type == null ? new Object[] {client} : new Object[] {client, bind(options, type)};
            callbacks.run(() -> MarkedMethods.invoke(method, module, arguments));
            return Optional.empty();
        } catch (JsonMismatch mismatch) {
            return Optional.of(String.valueOf(mismatch.getMessage()));
        } catch (Throwable thrown) {
            return Optional.of(TypedDispatcher.report(method.getName(), thrown, host));
        }
    }

    private static @Nullable Object bind(String options, Type type) {
        CharBuffer json = CharBuffer.wrap((options.isEmpty() ? "{}" : options).toCharArray());
        JsonText.parse(json, parser -> {
            parser.skipChildren().finishToken();
            return true;
        });
        return JsonText.parse(json, parser -> new JsonBinder(parser, JsonBinder.BUDGET, "options").bind(type));
    }
}
