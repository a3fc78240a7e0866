package org.simsa.modules.upc.dispatch;

import java.util.function.Consumer;
import org.simsa.api.ModuleContext;
import org.simsa.modules.upc.saving.PersistentAttributes;
import org.simsa.modules.upc.state.UpcLimit;
import org.simsa.modules.upc.state.UpcMemory;
import org.simsa.modules.upc.state.UpcState;
import org.simsa.modules.upc.wire.UpcMessageId;

/** What every part of the module works with. */
public record UpcServices(
        ModuleContext context,
        UpcState world,
        UpcSender post,
        PersistentAttributes archive,
        UpcDispatcher dispatcher,
        UpcMemory memory) {
    public static UpcServices of(ModuleContext context) {
        UpcSender post = new UpcSender(context);
        UpcState world = new UpcState();
        PersistentAttributes archive = new PersistentAttributes(context);
        UpcMemory memory = new UpcMemory(world, archive::knownRooms);
        return new UpcServices(context, world, post, archive, new UpcDispatcher(context, post, memory), memory);
    }

    public void on(UpcMessageId kind, Consumer<UpcRequest> handler) {
        dispatcher.on(kind, handler);
    }

    public void check(UpcLimit limit, int amount) {
        limit.check(context, amount);
    }
}
