package org.simsa.core.events;

import java.util.Optional;
import org.simsa.api.Atomic;
import org.simsa.api.Client;
import org.simsa.api.Message;
import org.simsa.api.StoreException;
import org.simsa.core.atomic.StagedWrites;
import org.simsa.core.atomic.Transaction;
import org.simsa.core.state.Checkpoint;
import org.simsa.core.state.KeptFields;
import org.simsa.core.state.bytes.StateException;
import org.simsa.core.typed.Callbacks;
import org.simsa.core.typed.Misuse;
import org.simsa.core.typed.NotStored;

/** Runs one object's callbacks: plainly, or for an {@link Atomic} module each as a transaction. */
final class ObjectCallbacks implements Callbacks {

    private final ObjectContext context;
    private final KeptFields kept;
    private final ObjectKeeper keeper;
    private final StatePublisher publisher;
    private final boolean atomic;

    ObjectCallbacks(
            ObjectContext context, KeptFields kept, ObjectKeeper keeper, StatePublisher publisher, boolean atomic) {
        this.keeper = keeper;
        this.publisher = publisher;
        this.context = context;
        this.kept = kept;
        this.atomic = atomic;
    }

    @Override
    public void run(Runnable callback) {
        if (!atomic) {
            callback.run();
            return;
        }
        Checkpoint before = kept.checkpoint();
        Transaction transaction = Transaction.begin(context.store());
        boolean succeeded = false;
        try {
            callback.run();
            transaction.writes().ifPresent(this::store);
            succeeded = true;
        } finally {
            if (succeeded) {
                transaction.commit();
            } else {
                transaction.undo();
                before.restore();
            }
        }
    }

    private void store(StagedWrites writes) {
        try {
            keeper.saveWith(writes);
        } catch (StoreException | StateException failure) {
            Optional.ofNullable(RoomObserver.ofStep())
                    .ifPresent(observer -> observer.commitFailed(String.valueOf(failure.getMessage())));
            throw new NotStored(failure);
        }
    }

    @Override
    public void answer(Client to, Message answer) {
        if (!atomic) {
            to.send(answer);
            return;
        }
        // Here, so that an answer which is too large undoes its callback.
        if (answer.length() > context.host().payloadLimit()) {
            throw new Misuse("the reply has " + answer.length() + " bytes, and limit.payload allows "
                    + context.host().payloadLimit());
        }
        Transaction.whenCommitted(() -> {
            try {
                publisher.publishForAnswer();
            } finally {
                to.send(answer);
            }
        });
    }

    @Override
    public Client connectionOf(Client client) {
        return context.connectionOf(client);
    }
}
