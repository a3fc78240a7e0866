package org.simsa.modules.upc.dispatch;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.function.LongSupplier;
import org.simsa.api.Client;
import org.simsa.api.Message;
import org.simsa.api.ModuleContext;
import org.simsa.modules.upc.dialect.UpcDialect;
import org.simsa.modules.upc.state.UpcSession;
import org.simsa.modules.upc.wire.Refused;
import org.simsa.modules.upc.wire.Upc;
import org.simsa.modules.upc.wire.UpcWriter;

/** Sends messages, writing each only once for all the clients that read it alike. */
public record UpcSender(ModuleContext context, LongSupplier payloadLimit) {
    private static final UpcDialect[] DIALECTS = UpcDialect.values();

    public boolean send(UpcSession to, Upc message) {
        return send(List.of(to), message);
    }

    /** False if the message is over the server's payload limit, and so was not sent to everyone. */
    public boolean send(Collection<UpcSession> to, Upc message) {
        List<List<Client>> groups = new ArrayList<>();
        for (int i = 0; i < 2 * DIALECTS.length; i++) {
            groups.add(new ArrayList<>());
        }
        for (UpcSession session : to) {
            Client client = session.client;
            if (client != null) {
                groups.get(2 * session.dialect.ordinal() + (client.usesEnvelopes() ? 1 : 0))
                        .add(client);
            }
        }
        boolean sent = true;
        for (int i = 0; i < groups.size(); i++) {
            if (!groups.get(i).isEmpty()) {
                sent &= send(groups.get(i), DIALECTS[i / 2], message);
            }
        }
        return sent;
    }

    /** Sends, or tells the sender that the message is too large. */
    public void sendOrRefuse(Collection<UpcSession> to, Upc message) {
        if (!send(to, message)) {
            throw new Refused("The " + message.kind().id() + " would be larger than the server's limit.payload.");
        }
    }

    private boolean send(List<Client> alike, UpcDialect dialect, Upc message) {
        for (Upc translated : dialect.write(message)) {
            Optional<String> text = UpcWriter.write(translated, dialect.markup, payloadLimit.getAsLong());
            if (text.isEmpty()) {
                return false;
            }
            Message written = Message.of(text.get());
            try {
                context.send(alike, alike.get(0).usesEnvelopes() ? written.escaped() : written);
            } catch (IllegalArgumentException tooLarge) {
                context.log().debug("A " + message.kind().id() + " was not sent: " + tooLarge.getMessage());
                return false;
            }
        }
        return true;
    }
}
