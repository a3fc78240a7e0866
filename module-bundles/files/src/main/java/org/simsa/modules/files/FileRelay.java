package org.simsa.modules.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.simsa.modules.files.Transfer.tag;

import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Component;
import org.simsa.api.Client;
import org.simsa.api.Message;
import org.simsa.api.ModuleContext;
import org.simsa.api.ModuleInfo;
import org.simsa.api.SimsaModule;

/** Introduces clients to each other, and passes on the steps of their transfers. */
@Component
@ModuleInfo(name = "Files", type = "FILES")
public final class FileRelay implements SimsaModule {
    private static final int MOST_PER_SENDER = 8;
    private static final int TRANSFER_BYTES = 160;

    /** As many as fit in one percent of the heap. */
    private static final long MOST_TRANSFERS = Runtime.getRuntime().maxMemory() / 100 / TRANSFER_BYTES;

    private static final Set<String> STEPS = Set.of("accept", "data", "ack", "end", "done", "cancel");

    private final Map<Long, Transfer> transfers = new LinkedHashMap<>();
    private long lastNumber;
    private @Nullable ModuleContext context;

    @Override
    public void onStart(ModuleContext started) {
        context = started;
        // One who went while the transfers were on their way here leaves without an onLeave.
        started.after(
                Duration.ZERO,
                () -> transfers.values().stream()
                        .flatMap(transfer -> Stream.of(transfer.sender, transfer.receiver))
                        .distinct()
                        .filter(id -> started.client(id).isEmpty())
                        .toList()
                        .forEach(this::seeOff));
    }

    @Override
    public void onJoin(Client client) {
        room().clients().stream().filter(other -> other.id() != client.id()).forEach(other -> client.send(here(other)));
        room().broadcastExcept(client, here(client));
    }

    private static String here(Client client) {
        return tag("here", client.id()) + tag("name", client.name());
    }

    @Override
    public void onLeave(Client client) {
        seeOff(client.id());
    }

    private void seeOff(int id) {
        transfers.values().stream()
                .filter(transfer -> transfer.involves(id))
                .toList()
                .forEach(transfer -> cancel(transfer, "the other side left"));
        room().broadcast(tag("gone", id));
    }

    @Override
    public void onMessage(Client from, Message message) {
        try {
            FileRequest request = FileRequest.parse(message.text());
            if (request.verb().equals("offer")) {
                offer(from, request);
            } else {
                ProtocolViolation.unless(
                        STEPS.contains(request.verb()),
                        "the first tag must be offer, accept, data, ack, end, done or cancel");
                step(from, request);
            }
        } catch (ProtocolViolation violation) {
            from.send(tag("error", reasonOf(violation)));
        }
    }

    private void offer(Client from, FileRequest request) {
        try {
            int to = (int) Math.min(request.subject(), Integer.MAX_VALUE);
            ProtocolViolation.unless(to != from.id() && room().client(to).isPresent(), "nobody else here has that id");
            Stream<Transfer> own = transfers.values().stream().filter(open -> open.sender == from.id());
            ProtocolViolation.unless(
                    own.count() < MOST_PER_SENDER, "a client may send " + MOST_PER_SENDER + " files at a time");
            ProtocolViolation.unless(
                    transfers.size() < MOST_TRANSFERS, "the server has all the transfers that its memory allows");
            // A careless receiver might save under this name, so it cannot be a path.
            String name = request.text("name", "file").replaceAll("[/\\\\:]|^\\.+$", "_");
            String about = tag("from", from.id())
                    + tag("name", name)
                    + tag("type", request.text("type", "application/octet-stream"))
                    + tag("size", request.size());
            Transfer transfer = new Transfer(++lastNumber, from.id(), to, request.size());
            transfers.put(transfer.number, transfer);
            from.send(tag("offered", transfer.number));
            tell(to, tag("offer", transfer.number) + about);
        } catch (ProtocolViolation violation) {
            from.send(tag("refused", request.subject()) + tag("reason", reasonOf(violation)));
        }
    }

    private void step(Client from, FileRequest request) throws ProtocolViolation {
        Transfer transfer = transfers.get(request.subject());
        if (transfer == null || !transfer.involves(from.id())) {
            throw new ProtocolViolation("you have no transfer " + request.subject());
        }
        try {
            tell(transfer.otherThan(from.id()), transfer.advance(from.id(), request));
            if (request.verb().equals("done") || request.verb().equals("cancel")) {
                transfers.remove(transfer.number);
            }
        } catch (ProtocolViolation violation) {
            cancel(transfer, reasonOf(violation));
        }
    }

    private void cancel(Transfer transfer, String reason) {
        transfers.remove(transfer.number);
        String notice = tag("cancel", transfer.number) + tag("reason", reason);
        tell(transfer.sender, notice);
        tell(transfer.receiver, notice);
    }

    private static String reasonOf(ProtocolViolation violation) {
        return requireNonNull(violation.getMessage());
    }

    private void tell(int id, String text) {
        room().client(id).ifPresent(client -> client.send(text));
    }

    private ModuleContext room() {
        return requireNonNull(context);
    }

    @Override
    public byte[] snapshot() {
        return Stream.concat(
                        Stream.of(Long.toString(lastNumber)),
                        transfers.values().stream().map(Transfer::save))
                .collect(Collectors.joining("\n"))
                .getBytes(UTF_8);
    }

    @Override
    public void restore(byte[] snapshot) {
        List<String> lines = new String(snapshot, UTF_8).lines().toList();
        lastNumber = Long.parseLong(lines.get(0));
        lines.stream().skip(1).map(Transfer::load).forEach(transfer -> transfers.put(transfer.number, transfer));
    }
}
