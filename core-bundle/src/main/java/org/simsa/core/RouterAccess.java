package org.simsa.core;

import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Supplier;
import org.simsa.spi.replay.RecordingSink;
import org.simsa.spi.routing.CallLink;
import org.simsa.spi.routing.ModuleLink;
import org.simsa.spi.routing.Router;
import org.simsa.spi.routing.ServerAccess;

/** The way from the server's own host to its router. */
record RouterAccess(Supplier<Router> router, Optional<RecordingSink> recordings) implements ServerAccess {
    @Override
    public void register(String name, String type, ModuleLink link) {
        router.get().connectModule(name, type, OptionalInt.empty(), link);
    }

    @Override
    public void update(int mid, String type) {
        router.get().directory().retypeModule(mid, type);
    }

    @Override
    public void connect(String caller, String clientName, String moduleName, CallLink link) {
        router.get().connectGuest(clientName, moduleName, link);
    }

    @Override
    public boolean isTaken(String name) {
        return router.get().directory().module(name).isPresent();
    }

    @Override
    public void reserveClientIds(int highest) {
        router.get().directory().skipClientIds(highest);
    }
}
