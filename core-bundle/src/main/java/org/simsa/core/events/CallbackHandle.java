package org.simsa.core.events;

import java.util.Optional;
import org.simsa.api.Message;
import org.simsa.api.ModuleConnection;
import org.simsa.api.Scheduled;

/** What a module holds of one of its timers or connections. */
sealed interface CallbackHandle {
    long number();

    record OfTimer(ObjectContext context, long number) implements CallbackHandle, Scheduled {
        @Override
        public void cancel() {
            context.cancelForModule(number, "cancels timer %s");
        }
    }

    record OfCall(ObjectContext context, long number) implements CallbackHandle, ModuleConnection {
        @Override
        public boolean send(Message message) {
            ModuleConnection call = context.connection(number);
            if (call == null) {
                return false;
            }
            boolean taken = call.send(message);
            RoomObserver.tell("tells call %s %s", number, message);
            if (!taken) {
                Optional.ofNullable(RoomObserver.ofStep())
                        .ifPresent(observer -> observer.cannotReplay("a connection that has refused a message"));
            }
            return taken;
        }

        @Override
        public void close() {
            context.cancelForModule(number, "closes call %s");
        }
    }
}
