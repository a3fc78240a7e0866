package org.simsa.shell.commands;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferencePolicy;
import org.simsa.console.Command;
import org.simsa.console.Console;
import org.simsa.console.TraceFilter;
import org.simsa.spi.AdminException;
import org.simsa.spi.admin.ClientStatus;
import org.simsa.spi.admin.ModuleStatus;
import org.simsa.spi.admin.Trace;
import org.simsa.spi.guard.ForeignFailure;
import org.simsa.spi.guard.Guard;

/** {@code trace}. */
@Component(service = Command.class)
public final class TraceCommand extends ServerCommand {
    private static final Duration PATIENCE = Duration.ofMillis(100);
    private static final Duration FILTER_TIME = Duration.ofSeconds(1);

    @Reference(policy = ReferencePolicy.DYNAMIC)
    private final List<TraceFilter> filters = new CopyOnWriteArrayList<>();

    public TraceCommand() {
        super(new Help(
                "trace", "MODULE|ID", "Shows a module's or a client's envelopes as they pass, until Enter.", """
                A number is a client's id if there is such a client, and otherwise a MID.
                To leave no doubt, write 'trace module 1' or 'trace client 1'.
                Keys, secrets, passwords and tokens are hidden. A console that falls behind misses messages."""));
    }

    @Override
    public void run(List<String> arguments, Console console) throws InterruptedException {
        DateTimeFormatter clock =
                DateTimeFormatter.ofPattern("HH:mm:ss.SSS", Locale.ROOT).withZone(ZoneId.systemDefault());
        try (Trace trace = open(arguments, console);
                Guard guard = new Guard(() -> FILTER_TIME, late -> late.thread().interrupt())) {
            console.followUntilEnter();
            while (!console.isCancelled()) {
                Optional<Trace.Event> event = trace.next(PATIENCE);
                long missed = trace.takeMissed();
                if (missed > 0) {
                    console.print("(" + Amounts.count(missed, "event") + " missed)");
                }
                event.ifPresent(next -> console.print(clock.format(next.time()) + " " + describe(next, guard)));
                if (event.filter(next -> next.kind() == Trace.Kind.END).isPresent()) {
                    return;
                }
            }
        }
    }

    private Trace open(List<String> arguments, Console console) {
        requireArguments(arguments, 1, 2);
        String word = arguments.get(arguments.size() - 1);
        boolean ofClient = switch (arguments.size() == 2 ? arguments.get(0) : "") {
            case "client" -> true;
            case "module" -> false;
            case "" -> meansClient(word);
            default -> throw usageError();
        };
        String subject;
        Trace trace;
        if (ofClient) {
            ClientStatus client = clients(word).get(0);
            subject = "client " + client.name() + " (id " + client.id() + ")";
            trace = administration.traceClient(client.id());
        } else {
            ModuleStatus module = runningModule(word);
            subject = "module " + module.name() + " (MID " + module.mid() + ")";
            trace = administration.traceModule(module.mid());
        }
        console.audit("traced " + subject);
        console.print("Tracing " + subject + ".");
        return trace;
    }

    private boolean meansClient(String word) {
        boolean client = !findClients(word).isEmpty();
        boolean module = findModule(word).isPresent();
        if (!client && !module) {
            throw new AdminException("There is no module or client '" + word + "'. 'modules' and 'clients' list them.");
        }
        return client && (!module || number(word).isPresent());
    }

    /** The envelope as an alien module would read or write it. */
    private String describe(Trace.Event event, Guard guard) {
        String clients = event.clients();
        String text = event.payload().text();
        return switch (event.kind()) {
            case JOIN -> "in  <_JOIN><ID>" + clients + "</ID><NAME>" + text + "</NAME></_JOIN>";
            case ROOM -> "out <_PLACE><ID>" + clients + "</ID><ROOM>" + text + "</ROOM></_PLACE>";
            case LEAVE -> "in  <_LEAVE><ID>" + clients + "</ID></_LEAVE> (" + text + ")";
            case FROM_CLIENT -> "in  " + packet("<FROM>" + clients + "</FROM>", event, guard);
            case TO_CLIENTS -> "out " + packet("<TO>" + clients + "</TO>", event, guard);
            case END -> "end " + text;
        };
    }

    private String packet(String address, Trace.Event event, Guard guard) {
        String cut = event.length() > Trace.PAYLOAD_LIMIT ? " (the start of " + event.length() + " bytes)" : "";
        return "<_PKT>" + address + "<_MSG>" + withoutSecrets(event, guard) + "</_MSG></_PKT>" + cut;
    }

    private String withoutSecrets(Trace.Event event, Guard guard) {
        try {
            String payload = event.payload().text();
            for (TraceFilter filter : filters) {
                String before = payload;
                payload = guard.call(
                        filter.getClass(),
                        "hideSecrets",
                        () -> requireNonNull(filter.hideSecrets(event.module(), before)));
            }
            return Secrets.hide(payload);
        } catch (ForeignFailure failure) {
            return TraceFilter.HIDDEN;
        }
    }

    @Override
    public List<String> complete(List<String> arguments) {
        if (arguments.equals(List.of("client"))) {
            return clientIds();
        }
        return super.complete(arguments.equals(List.of("module")) ? List.of() : arguments);
    }
}
