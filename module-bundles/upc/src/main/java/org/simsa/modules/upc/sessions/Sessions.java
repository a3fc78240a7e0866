package org.simsa.modules.upc.sessions;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import org.simsa.api.Client;
import org.simsa.api.ModuleContext;
import org.simsa.modules.upc.accounts.Logins;
import org.simsa.modules.upc.accounts.Moderation;
import org.simsa.modules.upc.accounts.Registry;
import org.simsa.modules.upc.attributes.ClientAttributes;
import org.simsa.modules.upc.attributes.Owner;
import org.simsa.modules.upc.dialect.Handshake;
import org.simsa.modules.upc.dispatch.Hub;
import org.simsa.modules.upc.dispatch.Request;
import org.simsa.modules.upc.messaging.Messaging;
import org.simsa.modules.upc.messaging.ModuleCalls;
import org.simsa.modules.upc.rooms.Membership;
import org.simsa.modules.upc.saving.Handover;
import org.simsa.modules.upc.state.Attribute;
import org.simsa.modules.upc.state.Session;
import org.simsa.modules.upc.state.World;
import org.simsa.modules.upc.state.WorldMemory;
import org.simsa.modules.upc.watching.AccountWatching;
import org.simsa.modules.upc.watching.ClientWatching;
import org.simsa.modules.upc.watching.RoomWatching;
import org.simsa.modules.upc.wire.Kind;
import org.simsa.modules.upc.wire.Markup;
import org.simsa.modules.upc.wire.Upc;
import org.simsa.modules.upc.wire.UpcWriter;
import org.simsa.store.Accounts;

/** Begins and ends sessions. */
public final class Sessions {
    /** The transport of a polling client. The port knows it by its session id, so the port sends that id first. */
    public static final String POLLING = "upc-http";

    private static final int SECRET_BYTES = 16;

    public final Hub hub;
    public final Registry registry;
    public final Logins logins;
    public final Moderation moderation;
    public final Membership membership;

    private final SecureRandom random = new SecureRandom();
    private final ModuleCalls modules;
    private final RoomWatching roomWatching;
    private final ClientWatching clientWatching;
    private final AccountWatching accountWatching;

    public Sessions(ModuleContext context, Accounts accounts, Predicate<String> isDeployed) {
        hub = Hub.of(context);
        registry = new Registry(hub, accounts);
        logins = new Logins(hub, registry, this::terminate);
        moderation = new Moderation(hub, registry, this::terminate);
        modules = new ModuleCalls(hub, isDeployed);
        membership = new Membership(hub, modules);
        roomWatching = new RoomWatching(hub);
        clientWatching = new ClientWatching(hub);
        accountWatching = new AccountWatching(hub, registry);
        new ClientAttributes(hub, registry::with);
        new Messaging(hub);
        hub.on(Kind.CLIENT_HELLO, this::hello);
        hub.on(Kind.TERMINATE_SESSION, this::terminateOnRequest);
        hub.on(Kind.SYNC_TIME, request -> request.reply(Kind.SERVER_TIME_UPDATE.with(System.currentTimeMillis())));
    }

    /** Goes on from the previous version's snapshot. After a crash there is none, and clients must connect again. */
    public void start(byte[] snapshot) {
        World world = hub.world();
        if (snapshot.length > 0) {
            Handover.read(snapshot, world, hub.context());
        }
        modules.takeOver();
        membership.watchForIdlers();
        // Not at once, because this version may yet fail to start, and then must have changed nothing.
        List<Client> strangers = hub.context().clients().stream()
                .filter(client -> session(client).isEmpty())
                .toList();
        hub.context().whenDone(CompletableFuture.allOf(), (nothing, never) -> {
            strangers.forEach(this::dismiss);
            for (Session session : List.copyOf(world.sessions.values())) {
                if (session.client == null) {
                    end(session);
                } else {
                    hub.dispatcher().resume(session);
                }
            }
        });
    }

    public void join(Client client) {
        Session session = new Session(client.id(), client);
        hub.memory().makeWay(WorldMemory.SESSION_BYTES);
        if (hub.world().sessions.containsKey(session.id) || hub.memory().take(WorldMemory.SESSION_BYTES)) {
            hub.world().sessions.putIfAbsent(session.id, session);
        } else {
            hub.post().send(session, Upc.complaint(hub.memory().refusal()));
            dismiss(client);
        }
    }

    public void receive(Client from, String text) {
        session(from).ifPresent(session -> {
            if (session.secret.isEmpty() && from.transport().equals(POLLING)) {
                session.secret = text;
            } else {
                hub.dispatcher().receive(session, text);
            }
        });
    }

    public void leave(Client client) {
        session(client).ifPresent(this::end);
    }

    private Optional<Session> session(Client client) {
        return Optional.ofNullable(hub.world().sessions.get(String.valueOf(client.id())));
    }

    private void hello(Request request) {
        Session session = request.from;
        if (session.ready) {
            return;
        }
        Handshake handshake = Handshake.of(request.at(0), request.at(2));
        session.dialect = handshake.dialect();
        if (moderation.turnAwayIfBanned(session)) {
            return;
        }
        if (session.secret.isEmpty()) {
            byte[] bytes = new byte[SECRET_BYTES];
            random.nextBytes(bytes);
            session.secret = HexFormat.of().formatHex(bytes);
        }
        request.reply(
                Kind.SERVER_HELLO.with("SIMSA", session.secret, handshake.version(), handshake.compatible(), "", 0));
        if (!handshake.accepted()) {
            terminate(session);
            return;
        }
        Attribute connectTime = new Attribute(
                "", "_CT", String.valueOf(System.currentTimeMillis()), Attribute.SHARED | Attribute.IMMUTABLE, 0);
        session.attributes.put(connectTime);
        session.ready = true;
        request.reply(Kind.CLIENT_METADATA.with(session.id));
        request.reply(Owner.of(session).update(connectTime));
        request.reply(ClientAttributes.builtIn(session, "", "_IP", session.address()));
        request.reply(Kind.CLIENT_READY.with());
        hub.post().send(hub.world().clientWatchers, Kind.CLIENT_ADDED_TO_SERVER.with(session.id));
    }

    /** Only a client and the server know its session id, so knowing it is the right to end the session. */
    private void terminateOnRequest(Request request) {
        byte[] secret = request.at(0).getBytes(UTF_8);
        hub.world()
                .clients()
                .filter(session -> MessageDigest.isEqual(session.secret.getBytes(UTF_8), secret))
                .findAny()
                .ifPresentOrElse(this::terminate, () -> request.reply(Kind.SESSION_NOT_FOUND.with()));
    }

    private void terminate(Session session) {
        Client client = session.client;
        end(session);
        if (client != null) {
            dismiss(client);
        }
    }

    /** The port says u84 to its own clients, whatever ends them. */
    private void dismiss(Client client) {
        if (client.usesEnvelopes()) {
            client.send(UpcWriter.write(Kind.SESSION_TERMINATED.with(), Markup.XML));
        }
        client.disconnect();
    }

    private void end(Session session) {
        logins.logOff(session);
        session.client = null;
        hub.world().sessions.remove(session.id);
        membership.leaveAll(session);
        modules.hangUp(session);
        roomWatching.forget(session);
        accountWatching.forget(session);
        clientWatching.forget(session);
    }
}
