package org.simsa.modules.mq.protocol;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import org.simsa.api.Client;
import org.simsa.api.ModuleContext;
import org.simsa.common.hosted.StateReader;
import org.simsa.common.hosted.StateWriter;
import org.simsa.modules.mq.delivery.BoxReader;
import org.simsa.modules.mq.delivery.MessageDelivery;

/** The sessions, as a snapshot for the next version. All else is in the database. */
record MqSnapshot(MessageDelivery delivery, MqPresence presence, Queues queues, MqModuleCalls calls) {
    private static final int FORMAT = 2;

    /** Each session is a block of its own, so that one whose client has gone can be passed over. */
    byte[] save(Collection<MqSession> sessions) {
        StateWriter out = new StateWriter(FORMAT);
        return out.each(
                        sessions,
                        session -> out.number(session.peer.client.id()).block(write(session)))
                .bytes();
    }

    /** The sessions of the clients that are still there. */
    List<MqSession> restore(byte[] snapshot, ModuleContext context) {
        List<MqSession> sessions = new ArrayList<>();
        if (snapshot.length > 0) {
            StateReader in = new StateReader(snapshot, FORMAT);
            in.each(() -> {
                Optional<Client> client = context.client(in.number());
                StateReader one = new StateReader(in.block(), FORMAT);
                client.ifPresent(present -> sessions.add(read(one, present)));
            });
        }
        return sessions;
    }

    private byte[] write(MqSession session) {
        StateWriter out = new StateWriter(FORMAT);
        out.text(session.challenge).text(session.stage.name());
        out.number(session.failedLogins).number(session.chosenWindow).flag(session.synced);
        out.text(session.user).each(presence.listOf(session.user), out::text);
        write(out, Optional.ofNullable(session.inbox));
        out.each(session.queues.entrySet(), queue -> write(out.text(queue.getKey()), queue.getValue()));
        calls.save(out, session);
        delivery.receipts.save(out, session.peer);
        return out.bytes();
    }

    private static void write(StateWriter out, Optional<BoxReader> reader) {
        out.flag(reader.isPresent());
        reader.ifPresent(present -> present.save(out));
    }

    private MqSession read(StateReader in, Client client) {
        MqSession session = new MqSession(client, in.text());
        session.stage = MqSession.Stage.valueOf(in.text());
        session.failedLogins = in.number();
        session.chosenWindow = in.number();
        session.synced = in.flag();
        String user = in.text();
        List<String> notifyList = new ArrayList<>();
        in.each(() -> notifyList.add(in.text()));
        if (!user.isEmpty()) {
            presence.add(session, user, notifyList);
        }
        session.inbox = readReader(in, session).orElse(null);
        in.each(() -> queues.add(session, in.text(), readReader(in, session)));
        calls.restore(in, session);
        delivery.receipts.restore(in, session.peer);
        return session;
    }

    private Optional<BoxReader> readReader(StateReader in, MqSession session) {
        return in.flag() ? Optional.of(BoxReader.restore(in, session.peer, delivery)) : Optional.empty();
    }
}
