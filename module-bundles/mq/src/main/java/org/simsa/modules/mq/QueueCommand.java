package org.simsa.modules.mq;

import java.util.List;
import java.util.Map;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.simsa.console.Command;
import org.simsa.console.Console;
import org.simsa.console.Table;
import org.simsa.modules.mq.protocol.QueueInspector;
import org.simsa.spi.AdminException;

/** {@code queue}. */
@Component
public final class QueueCommand implements Command {
    private static final long POLL_MILLIS = 20;

    @Reference
    private MqModuleAccess access;

    @Override
    public Help help() {
        return new Help(
                "queue", "ACTION [NAME] [--json]", "Lists, inspects, purges or deletes MQServer's queues.", """
                queue list           every queue, and every inbox that holds messages
                queue show NAME      its options and members
                queue peek NAME      its oldest messages, which stay in it
                queue purge NAME     discards its messages
                queue delete NAME    discards the queue too
                @USER in place of a name is that user's inbox, and .damaged holds the messages that failed their checksum.""");
    }

    @Override
    public void run(List<String> arguments, Console console) throws InterruptedException {
        if (arguments.isEmpty() || arguments.equals(List.of("list"))) {
            console.print(access.inspect(QueueInspector::list));
            return;
        }
        requireArguments(arguments, 2, 2);
        String name = arguments.get(1);
        switch (arguments.get(0)) {
            case "show" -> console.print(access.<Map<String, Object>>inspect(queues -> queues.show(name)));
            case "peek" -> console.print(access.<Table>inspect(queues -> queues.peek(name)));
            case "purge" -> report(console, "purged", name, access.inspect(queues -> queues.purge(name)));
            case "delete" -> report(console, "deleted", name, access.inspect(queues -> queues.delete(name)));
            default -> throw usageError();
        }
    }

    /** Waits until the messages' room on the disk is free, which the next command may count on. */
    private void report(Console console, String done, String name, QueueInspector.Discarded discarded)
            throws InterruptedException {
        console.audit(done + " the queue " + name);
        while (!access.<Boolean>inspect(queues -> queues.hasFreed(discarded))) {
            Thread.sleep(POLL_MILLIS);
        }
        long messages = discarded.messages();
        if (console.wantsJson()) {
            console.print(Map.of("discarded", messages));
        } else {
            console.print("Queue " + done + ": " + name + " (" + messages + " discarded)");
        }
    }

    @Override
    public AdminException usageError() {
        return new AdminException("Usage: queue list, or queue show|peek|purge|delete NAME");
    }

    @Override
    public List<String> complete(List<String> arguments) {
        return arguments.isEmpty() ? List.of("list", "show", "peek", "purge", "delete") : List.of();
    }
}
