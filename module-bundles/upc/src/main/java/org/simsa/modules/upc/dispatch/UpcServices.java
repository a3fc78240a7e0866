package org.simsa.modules.upc.dispatch;

import java.util.Collection;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import org.simsa.api.ModuleContext;
import org.simsa.modules.upc.saving.PersistentAttributes;
import org.simsa.modules.upc.state.UpcLimit;
import org.simsa.modules.upc.state.UpcMemory;
import org.simsa.modules.upc.state.UpcSession;
import org.simsa.modules.upc.state.UpcState;
import org.simsa.modules.upc.wire.Upc;
import org.simsa.modules.upc.wire.UpcMessageId;

/** What every part of the module works with. */
public record UpcServices(
        ModuleContext context,
        UpcState state,
        UpcSender output,
        PersistentAttributes persistent,
        UpcDispatcher dispatcher,
        UpcMemory memory) {
    public static UpcServices of(ModuleContext context, LongSupplier payloadLimit) {
        UpcSender output = new UpcSender(context, payloadLimit);
        UpcState state = new UpcState();
        PersistentAttributes persistent = new PersistentAttributes(context);
        UpcMemory memory = new UpcMemory(state, persistent::knownRooms);
        return new UpcServices(context, state, output, persistent, new UpcDispatcher(context, output, memory), memory);
    }

    public void on(UpcMessageId kind, Consumer<UpcRequest> handler) {
        dispatcher.on(kind, handler);
    }

    /** For a request that ends in the {@code _RESULT} of its name, which repeats this many arguments before the status. */
    public void answer(UpcMessageId kind, int repeated, Consumer<UpcRequest> handler) {
        UpcMessageId result = UpcMessageId.valueOf(kind.name() + "_RESULT");
        on(kind, request -> {
            request.answerWith(
                    result, IntStream.range(0, repeated).mapToObj(request::at).toList());
            handler.accept(request);
        });
    }

    public void check(UpcLimit limit, int amount) {
        limit.check(context, amount);
    }

    public void send(UpcSession to, Upc message) {
        output.send(to, message);
    }

    public void send(Collection<UpcSession> to, Upc message) {
        output.send(to, message);
    }

    public void sendExcept(Set<UpcSession> to, Set<UpcSession> skipped, Upc message) {
        send(to.stream().filter(each -> !skipped.contains(each)).toList(), message);
    }
}
