package org.simsa.modules.mq.protocol;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import org.simsa.api.Client;
import org.simsa.api.Message;
import org.simsa.api.ModuleContext;
import org.simsa.common.hosted.HeapShare;
import org.simsa.common.hosted.ModuleSettings;
import org.simsa.common.hosted.PeerCalls;
import org.simsa.common.hosted.ProtocolModule;
import org.simsa.modules.mq.delivery.MessageBoxes;
import org.simsa.modules.mq.delivery.MessageDelivery;
import org.simsa.modules.mq.delivery.MqReceiver;
import org.simsa.modules.mq.delivery.MqTransactions;
import org.simsa.modules.mq.rows.MqTables;
import org.simsa.modules.mq.wire.ErrorId;
import org.simsa.modules.mq.wire.MqRejection;
import org.simsa.modules.mq.wire.NameEncoding;
import org.simsa.modules.mq.wire.Packet;
import org.simsa.store.Accounts;
import org.simsa.store.Database;

/** Keeps one module version's sessions, and passes each packet to the part that handles it. For the module's thread. */
public final class MqDispatcher implements ProtocolModule.Sessions, MqTransactions.Listener {
    /** The realm of its accounts. */
    public static final String REALM = "mq";

    private static final Duration LOGIN_TIME = Duration.ofMinutes(5);
    private static final Duration OWNERSHIP_PERIOD = Duration.ofSeconds(2);

    /** What it needs from the server, beside its context. */
    public record Services(
            Database database, Accounts accounts, LongSupplier payloadLimit, Predicate<String> moduleRuns) {}

    private final Map<Integer, MqSession> sessions = new HashMap<>();
    private final HeapShare memory = new HeapShare("MQServer", ErrorId.ELIMIT::because, this::heldBytes);
    private final ModuleContext context;
    private final MqTransactions transactions;
    private final MessageDelivery delivery;
    private final MqLogins logins;
    private final MqPresence presence;
    private final Queues queues;
    private final MqModuleCalls calls;
    private final MessageRequests messageRequests;
    private final MqSnapshot handover;

    /** Goes on from the previous version's snapshot, which may be empty, and starts to load the queues. */
    public MqDispatcher(ModuleContext context, Services services, byte[] snapshot) {
        this.context = context;
        MqLimits limits = new MqLimits(new ModuleSettings(context), services.payloadLimit());
        calls = new MqModuleCalls(new PeerCalls<>(context), services.moduleRuns(), memory);
        transactions = new MqTransactions(context, services.database(), this);
        delivery = new MessageDelivery(transactions, memory, this::caughtUp, context.log()::warn);
        logins = new MqLogins(services.accounts(), transactions, limits);
        queues = new Queues(context, delivery, logins, memory, this::queueCameOrWent);
        presence = new MqPresence(delivery, logins, memory, queues::isActive);
        messageRequests = new MessageRequests(delivery, queues, logins, calls, limits);
        handover = new MqSnapshot(delivery, presence, queues, calls);

        handover.restore(snapshot, context).forEach(this::keep);
        for (Client client : context.clients()) {
            if (!sessions.containsKey(client.id())) {
                new MqReceiver(client).dismiss(ErrorId.ECLOSED, "The queues have moved or restarted; connect again.");
            }
        }
        transactions.load();
        if (services.database().isShareable()) {
            context.every(OWNERSHIP_PERIOD, () -> {
                if (!sessions.isEmpty()) {
                    transactions.checkOwnership();
                }
            });
        }
    }

    @Override
    public byte[] snapshot() {
        return handover.save(sessions.values().stream()
                .filter(session -> !session.peer.isDismissed())
                .toList());
    }

    private long heldBytes() {
        return delivery.heldBytes()
                + queues.heldBytes()
                + presence.heldBytes()
                + sessions.values().stream()
                        .mapToLong(session -> session.heldBytes() + calls.heldBytes(session))
                        .sum();
    }

    private void keep(MqSession session) {
        sessions.put(session.peer.client.id(), session);
        if (session.stage != MqSession.Stage.ANY) {
            session.loginDeadline =
                    context.after(LOGIN_TIME, () -> session.peer.dismiss(ErrorId.ECLOSED, "No login came in time."));
        }
    }

    @Override
    public void join(Client client) {
        MqSession session = new MqSession(client, logins.newChallenge());
        keep(session);
        try {
            logins.greet(session);
        } catch (MqRejection trouble) {
            session.peer.dismiss(trouble.id(), String.valueOf(trouble.getMessage()));
        }
    }

    @Override
    public void leave(Client client) {
        MqSession session = sessions.remove(client.id());
        if (session != null) {
            session.loginDeadline.cancel();
            List.copyOf(session.queues.keySet()).forEach(queue -> queues.leave(session, queue));
            Optional.ofNullable(session.inbox).ifPresent(delivery::close);
            calls.hangUp(session);
            delivery.receipts.forget(session.peer);
            presence.remove(session);
            delivery.flush();
        }
    }

    @Override
    public void receive(Client from, Message message) {
        byte[] bytes = message.bytes();
        MqSession session = sessions.get(from.id());
        if (session == null || session.peer.isDismissed()) {
            return;
        }
        try {
            handle(session, Packet.parse(bytes));
        } catch (MqRejection rejection) {
            session.peer.send(rejection.answering(Packet.midOf(bytes)));
        } finally {
            delivery.flush();
        }
    }

    private void handle(MqSession session, Packet packet) {
        switch (packet.type()) {
            case SRVCAP, PRESENCE, QUEUEINFO, MSGFROMQUEUE, MSGFROMCLNT ->
                throw ErrorId.ETYPE.because("Only the server sends " + packet.type() + ".");
            case ERROR -> delivery.giveBack(session.peer, packet.mid());
            case ACK -> {
                require(session, MqSession.Stage.ANY);
                delivery.acknowledge(session.peer, packet.mid());
            }
            case CLNTCAP -> {
                require(session, MqSession.Stage.CLNTCAP);
                logins.capabilities(session, packet);
            }
            case AUTH -> {
                require(session, MqSession.Stage.AUTH);
                logins.authenticate(session, packet, user -> presence.logIn(session, user));
            }
            default -> {
                require(session, MqSession.Stage.ANY);
                transactions.requireReady();
                serve(session, packet);
            }
        }
    }

    private void serve(MqSession session, Packet packet) {
        switch (packet.type()) {
            case APPID -> presence.applications(session, packet);
            case NOTIFY -> presence.notify(session, packet);
            case FINDQUEUE -> queues.find(session, packet);
            case CREATEQUEUE -> queues.create(session, packet);
            case JOINQUEUE -> queues.join(session, packet);
            case PARTQUEUE -> queues.part(session, packet);
            case ALTERQUEUE -> queues.alter(session, packet);
            case SENDTOQUEUE -> messageRequests.sendToQueue(session, packet);
            case GETFROMQUEUE -> messageRequests.getFromQueue(session, packet);
            case SENDTOCLNT -> messageRequests.sendToClient(session, packet);
            default -> throw new IllegalStateException(packet.type() + " has no handler");
        }
    }

    private static void require(MqSession session, MqSession.Stage stage) {
        if (session.stage != stage) {
            throw ErrorId.EORDER.because(
                    session.stage == MqSession.Stage.ANY
                            ? "You have logged in already."
                            : "Send " + session.stage + " now.");
        }
    }

    /** Runs a request from the console, which may throw a {@link MqRejection}. */
    public <T> T inspect(Function<QueueInspector, T> request) {
        try {
            transactions.requireReady();
            return request.apply(new QueueInspector(delivery, queues, logins));
        } finally {
            delivery.flush();
        }
    }

    /** Closes the account's connections, and discards its messages, its notify list and its rights, if it can. */
    public boolean accountRemoved(String name) {
        String user = NameEncoding.escape(name);
        logins.forgetUsers();
        for (MqSession session : List.copyOf(presence.sessionsOf(user))) {
            session.peer.dismiss(ErrorId.ECLOSED, "Your account has been removed.");
            leave(session.peer.client);
        }
        try {
            transactions.requireReady();
            delivery.purge(MessageBoxes.inboxKey(user), tables -> tables.saveNotifyList(user, List.of()));
            queues.forgetUser(user);
            return true;
        } catch (MqRejection trouble) {
            context.log().debug("What the removed account " + name + " left must wait: " + trouble.getMessage());
            return false;
        }
    }

    @Override
    public void loaded(MqTables.Summary summary, boolean interrupted) {
        delivery.loaded(summary);
        queues.loaded(summary.queues());
        if (interrupted) {
            sessions.values().stream()
                    .filter(session -> session.stage == MqSession.Stage.ANY)
                    .forEach(session -> session.peer.dismiss(
                            ErrorId.ECLOSED, "Another server had the queues meanwhile; connect again."));
        }
    }

    @Override
    public void fenced(MqRejection reason) {
        context.log().warn(reason.getMessage() + " To take them back, run: reload " + context.name());
        sessions.values().forEach(session -> session.peer.dismiss(reason.id(), String.valueOf(reason.getMessage())));
    }

    private void caughtUp(MqReceiver peer) {
        Optional.ofNullable(sessions.get(peer.client.id())).ifPresent(presence::synced);
    }

    private void queueCameOrWent(String name) {
        presence.announce("#" + name);
    }
}
