package org.simsa.modules.mq.protocol;

import java.util.Optional;
import java.util.function.Predicate;
import org.simsa.api.Message;
import org.simsa.common.hosted.HeapShare;
import org.simsa.common.hosted.PeerCall;
import org.simsa.common.hosted.PeerCalls;
import org.simsa.common.hosted.StateReader;
import org.simsa.common.hosted.StateWriter;
import org.simsa.modules.mq.delivery.MqReceiver;
import org.simsa.modules.mq.wire.ErrorId;
import org.simsa.modules.mq.wire.NameEncoding;
import org.simsa.modules.mq.wire.Packet;
import org.simsa.modules.mq.wire.PacketType;

/** Makes a session a client of the SIMSA modules that it sends to. None of this is stored. */
record MqModuleCalls(PeerCalls<MqSession, Call> calls, Predicate<String> moduleRuns, HeapShare memory) {
    private static final int MAX_PER_SESSION = 16;
    private static final int CALL_BYTES = 2048;

    boolean isOpen(MqSession session, String target) {
        return calls.find(session, NameEncoding.unescape(target)).isPresent();
    }

    void send(MqSession session, Packet packet, String target, int app, byte[] body) {
        String module = NameEncoding.unescape(target);
        Optional<Call> open = calls.find(session, module);
        if (open.isEmpty() && !(calls.isCallable(module) && moduleRuns.test(module))) {
            throw ErrorId.ENOUSER.because(NameEncoding.quote(target));
        }
        Message message = Message.of(body);
        if (message.holdsEnvelopeTag()) {
            throw ErrorId.EPAYLOAD.because("A message to a module must not hold one of SIMSA's envelope tags.");
        }
        Call call = open.orElseGet(() -> open(session, module));
        call.app = app;
        if (!call.send(message)) {
            throw ErrorId.EFULL.because(NameEncoding.quote(target) + " is behind with its messages.");
        }
        session.acknowledgeIfAsked(packet, "PASSED");
    }

    private Call open(MqSession session, String module) {
        if (calls.linesOf(session).size() >= MAX_PER_SESSION) {
            throw ErrorId.ELIMIT.because("A connection may talk to " + MAX_PER_SESSION + " modules.");
        }
        memory.require(CALL_BYTES);
        try {
            String user = NameEncoding.unescape(session.user);
            return calls.openAs(session, user, session.peer.client.id(), name -> new Call(session.peer, module, name));
        } catch (IllegalStateException tooMany) {
            throw ErrorId.ELIMIT.because("Too many connections talk to modules.");
        }
    }

    long heldBytes(MqSession session) {
        return (long) CALL_BYTES * calls.linesOf(session).size();
    }

    void hangUp(MqSession session) {
        calls.hangUp(session);
    }

    void save(StateWriter out, MqSession session) {
        out.each(
                calls.linesOf(session),
                call -> out.text(call.module()).text(call.clientName()).number(call.app));
    }

    void restore(StateReader in, MqSession session) {
        in.each(() -> {
            Call call = calls.open(session, new Call(session.peer, in.text(), in.text()));
            call.app = in.number();
        });
    }

    static final class Call extends PeerCall {
        private final MqReceiver peer;

        /** The application that the module's answers are addressed to. */
        private int app;

        Call(MqReceiver peer, String module, String clientName) {
            super(module, clientName);
            this.peer = peer;
        }

        @Override
        public void onMessage(Message message) {
            String words = NameEncoding.escape(module()) + " " + app;
            if (!peer.sendPayload(Packet.NO_MID, PacketType.MSGFROMCLNT, 0, words, message.bytes())) {
                onError("Its answer is over limit.payload once it is encoded.");
            }
        }

        @Override
        public void onError(String reason) {
            peer.send(ErrorId.EMODULE.packet(
                    Packet.NO_MID, NameEncoding.escape(module()) + " " + reason.replace('<', '(')));
        }

        @Override
        protected void onEnd(boolean wasConnected, String reason) {
            onError(reason);
        }
    }
}
