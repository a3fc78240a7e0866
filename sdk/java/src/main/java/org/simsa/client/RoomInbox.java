package org.simsa.client;

import java.lang.System.Logger.Level;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Passes what a room sends to the state, to the request that waits for it, or to the handlers of its type. */
final class RoomInbox implements RoomLink.Listener {
    private static final String ERROR = "error";

    final HandlerQueue queue = new HandlerQueue();
    final LiveState state = new LiveState(queue);
    final List<Consumer<Boolean>> awayHandlers = new CopyOnWriteArrayList<>();
    private final Map<String, List<Consumer<@Nullable Object>>> handlers = new ConcurrentHashMap<>();

    List<Consumer<@Nullable Object>> handlersOf(String type) {
        return handlers.computeIfAbsent(type, first -> new CopyOnWriteArrayList<>());
    }

    @Override
    public void received(Frame frame, AwaitedReplies replies) {
        if (!frame.tag().equals("_MSG")) {
            tell(ERROR, frame.reason());
            return;
        }
        Map<?, ?> message = typed(frame.field("_MSG"));
        String type = String.valueOf(message.get("type"));
        if (type.equals("state") || type.equals("patch")) {
            update(type, message.get("data"));
        } else if (message.containsKey("id")) {
            replies.answer(message);
        } else {
            tell(type, message.get(message.containsKey("message") ? "message" : "data"));
        }
    }

    /** A payload that is no typed message counts as one of the type "text". */
    private static Map<?, ?> typed(String payload) {
        try {
            if (PlainJson.parse(payload) instanceof Map<?, ?> message && message.get("type") instanceof String) {
                return message;
            }
        } catch (IllegalArgumentException notJson) {
            // As below.
        }
        return Map.of("type", "text", "data", payload);
    }

    private void update(String type, @Nullable Object data) {
        try {
            if (type.equals("state")) {
                state.replace(data);
            } else {
                state.patch(data);
            }
        } catch (IllegalArgumentException misfit) {
            state.markStale();
            tell(ERROR, "the state is out of date until the server sends it again: " + misfit.getMessage());
        }
    }

    private void tell(String type, @Nullable Object data) {
        queue.put(() -> {
            List<Consumer<@Nullable Object>> ofType = handlers.getOrDefault(type, List.of());
            if (type.equals(ERROR) && ofType.isEmpty()) {
                System.getLogger("simsa").log(Level.WARNING, String.valueOf(data));
            }
            ofType.forEach(handler -> HandlerQueue.attempt(() -> handler.accept(data)));
        });
    }

    @Override
    public void away(boolean isAway) {
        queue.put(() -> awayHandlers.forEach(handler -> HandlerQueue.attempt(() -> handler.accept(isAway))));
    }

    @Override
    public void joiningAgain() {
        state.current().ifPresent(held -> state.markStale());
    }

    @Override
    public void gaveUp(String sentence) {
        tell(ERROR, sentence);
    }
}
