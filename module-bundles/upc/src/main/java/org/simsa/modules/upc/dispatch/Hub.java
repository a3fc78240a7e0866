package org.simsa.modules.upc.dispatch;

import java.util.function.Consumer;
import org.simsa.api.ModuleContext;
import org.simsa.modules.upc.saving.Archive;
import org.simsa.modules.upc.state.Limit;
import org.simsa.modules.upc.state.World;
import org.simsa.modules.upc.state.WorldMemory;
import org.simsa.modules.upc.wire.Kind;

/** What every part of the module works with. */
public record Hub(
        ModuleContext context, World world, Post post, Archive archive, Dispatcher dispatcher, WorldMemory memory) {
    public static Hub of(ModuleContext context) {
        Post post = new Post(context);
        World world = new World();
        Archive archive = new Archive(context);
        WorldMemory memory = new WorldMemory(world, archive::knownRooms);
        return new Hub(context, world, post, archive, new Dispatcher(context, post, memory), memory);
    }

    public void on(Kind kind, Consumer<Request> handler) {
        dispatcher.on(kind, handler);
    }

    public void check(Limit limit, int amount) {
        limit.check(context, amount);
    }
}
