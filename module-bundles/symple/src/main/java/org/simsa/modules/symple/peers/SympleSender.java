package org.simsa.modules.symple.peers;

import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Client;
import org.simsa.api.ModuleContext;
import org.simsa.forms.Json;
import org.simsa.modules.symple.wire.SympleDialect;

/** Sends a Symple message to many peers, encoded once for each dialect among them. */
public record SympleSender(ModuleContext context) {
    /** Types that a plain client would take for the server's own words. */
    private static final Set<String> SERVER_TYPES = Set.of("welcome", "error", "join:ok", "leave:ok");

    /** Returns false if the message was too large for the server's payload limit in some dialect. */
    public boolean send(Collection<SymplePeer> peers, @Nullable SymplePeer skipped, Map<String, Object> message) {
        Map<SympleDialect, List<Client>> audiences = new EnumMap<>(SympleDialect.class);
        for (SymplePeer peer : peers) {
            if (peer != skipped) {
                audiences
                        .computeIfAbsent(peer.dialect, dialect -> new ArrayList<>())
                        .add(peer.client());
            }
        }
        if (SERVER_TYPES.contains(Json.text(message.get("type")))) {
            audiences.keySet().removeIf(dialect -> !dialect.isSocketIo());
        }
        if (audiences.isEmpty()) {
            return true;
        }
        String json = Json.write(message);
        boolean fitted = true;
        for (Map.Entry<SympleDialect, List<Client>> audience : audiences.entrySet()) {
            try {
                context.send(audience.getValue(), audience.getKey().frame(json));
            } catch (IllegalArgumentException tooLarge) {
                fitted = false;
            }
        }
        return fitted;
    }

    public boolean send(SymplePeer peer, Map<String, Object> message) {
        return send(List.of(peer), null, message);
    }

    /** An id for a message that the server makes, which native clients require. */
    public static String newId() {
        return Long.toUnsignedString(ThreadLocalRandom.current().nextLong(), Character.MAX_RADIX);
    }
}
