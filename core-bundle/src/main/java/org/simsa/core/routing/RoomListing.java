package org.simsa.core.routing;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Scheduled;
import org.simsa.spi.AdminException;
import org.simsa.spi.routing.ModuleLink;
import org.simsa.spi.routing.RoomStatus;
import org.simsa.spi.routing.RouterThread;

/** Asks a module for its rooms. All who ask meanwhile share one question, so they cannot fill a module that is stuck. */
final class RoomListing {
    private static final Duration PATIENCE = Duration.ofSeconds(5);

    private @Nullable ModuleLink asked;
    private CompletableFuture<List<RoomStatus>> answer = new CompletableFuture<>();

    CompletionStage<List<RoomStatus>> ask(ModuleLink link, RouterThread thread) {
        if (asked == link) {
            return answer;
        }
        CompletableFuture<List<RoomStatus>> next = new CompletableFuture<>();
        Scheduled limit = thread.schedule(
                PATIENCE,
                () -> next.completeExceptionally(new AdminException("the module is too busy to list its rooms")));
        asked = link;
        answer = next;
        link.listRooms(rooms -> {
            asked = null;
            limit.cancel();
            next.complete(rooms);
        });
        return next;
    }
}
