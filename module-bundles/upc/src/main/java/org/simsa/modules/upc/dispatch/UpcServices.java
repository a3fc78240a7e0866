package org.simsa.modules.upc.dispatch;

import java.util.Collection;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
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

    public void check(UpcLimit limit, int amount) {
        limit.check(context, amount);
    }

    public void send(UpcSession to, Upc message) {
        output.send(to, message);
    }

    public void send(Collection<UpcSession> to, Upc message) {
        output.send(to, message);
    }
}
