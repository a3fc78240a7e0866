package org.simsa.modules.upc.dispatch;

import java.util.List;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.simsa.modules.upc.state.UpcSession;
import org.simsa.modules.upc.wire.Refused;
import org.simsa.modules.upc.wire.Status;
import org.simsa.modules.upc.wire.Upc;
import org.simsa.modules.upc.wire.UpcMessageId;

/** A client's message while it is handled. A handler names the result message, and then succeeds or throws {@link Refused}. */
public final class UpcRequest {
    public final UpcSession from;
    public final Upc message;

    private final UpcDispatcher dispatcher;

    private @Nullable Upc result;

    UpcRequest(UpcSession from, Upc message, UpcDispatcher dispatcher) {
        this.from = from;
        this.message = message;
        this.dispatcher = dispatcher;
    }

    public String at(int index) {
        return message.at(index);
    }

    /** Names the result message, with its arguments up to the status. */
    public void answerWith(UpcMessageId kind, Object... arguments) {
        result = kind.with(arguments);
    }

    public void reply(Upc answer) {
        dispatcher.output.sendOrRefuse(List.of(from), answer);
    }

    public void succeed() {
        finish(Status.SUCCESS);
    }

    /** 1.6.2 puts the status first, whereas Orbiter must have the data by the time it sees the status. */
    public void succeedWith(Upc snapshot) {
        if (from.isClassic()) {
            succeed();
        }
        reply(snapshot);
        succeed();
    }

    /** Goes on when the work is done, unless the client has gone. Its later messages wait until then. */
    public <T> void await(CompletionStage<T> work, Consumer<T> next) {
        dispatcher.await(this, work, next);
    }

    public void succeedWhenStored(CompletionStage<Void> write) {
        await(write.thenApply(nothing -> true), stored -> succeed());
    }

    void refuse(Refused refusal) {
        finish(refusal.status());
        if (!refusal.reason().isEmpty()) {
            dispatcher.output.send(from, Upc.complaint(refusal.reason()));
        }
    }

    private void finish(Status status) {
        if (result != null) {
            dispatcher.output.send(from, result.kind().with(result.arguments(), status));
            result = null;
        }
    }
}
