package org.simsa.modules.upc.sessions;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongSupplier;
import org.simsa.api.Client;
import org.simsa.api.Message;
import org.simsa.api.ModuleContext;
import org.simsa.common.hosted.ProtocolModule;
import org.simsa.modules.upc.accounts.Moderation;
import org.simsa.modules.upc.accounts.UpcAccounts;
import org.simsa.modules.upc.accounts.UpcLogins;
import org.simsa.modules.upc.attributes.AttributeOwner;
import org.simsa.modules.upc.attributes.ClientAttributes;
import org.simsa.modules.upc.dialect.Handshake;
import org.simsa.modules.upc.dispatch.UpcRequest;
import org.simsa.modules.upc.dispatch.UpcServices;
import org.simsa.modules.upc.messaging.Messaging;
import org.simsa.modules.upc.messaging.UpcModuleCalls;
import org.simsa.modules.upc.rooms.RoomMembership;
import org.simsa.modules.upc.saving.UpcSnapshot;
import org.simsa.modules.upc.state.Attribute;
import org.simsa.modules.upc.state.UpcMemory;
import org.simsa.modules.upc.state.UpcSession;
import org.simsa.modules.upc.state.UpcState;
import org.simsa.modules.upc.watching.AccountWatching;
import org.simsa.modules.upc.watching.ClientWatching;
import org.simsa.modules.upc.watching.RoomWatching;
import org.simsa.modules.upc.watching.ServerSnapshots;
import org.simsa.modules.upc.wire.ArgumentEscaping;
import org.simsa.modules.upc.wire.Upc;
import org.simsa.modules.upc.wire.UpcMessageId;
import org.simsa.modules.upc.wire.UpcWriter;
import org.simsa.spi.RunningModules;
import org.simsa.store.Accounts;

/** Begins and ends sessions. */
public final class UpcSessions implements ProtocolModule.Sessions {
    /** The transport of a polling client. The port knows it by its session id, so the port sends that id first. */
    public static final String POLLING = "upc-http";

    private static final int SECRET_BYTES = 16;

    public final UpcServices services;
    public final UpcAccounts accounts;
    public final UpcLogins logins;
    public final Moderation moderation;
    public final RoomMembership membership;

    private final SecureRandom random = new SecureRandom();
    private final UpcModuleCalls modules;

    private final ClientWatching clientWatching;
    private final AccountWatching accountWatching;

    public UpcSessions(
            ModuleContext context, Accounts storedAccounts, RunningModules running, LongSupplier payloadLimit) {
        services = UpcServices.of(context, payloadLimit);
        accounts = new UpcAccounts(services, storedAccounts);
        logins = new UpcLogins(services, accounts, this::terminate);
        moderation = new Moderation(services, accounts, this::terminate);
        modules = new UpcModuleCalls(services, running::contains);
        new ServerSnapshots(services, running);
        membership = new RoomMembership(services, modules);
        new RoomWatching(services);
        clientWatching = new ClientWatching(services);
        accountWatching = new AccountWatching(services, accounts);
        new ClientAttributes(services, accounts::with);
        new Messaging(services);
        services.on(UpcMessageId.CLIENT_HELLO, this::hello);
        services.on(UpcMessageId.TERMINATE_SESSION, this::terminateOnRequest);
        services.on(
                UpcMessageId.SYNC_TIME,
                request -> request.reply(UpcMessageId.SERVER_TIME_UPDATE.with(System.currentTimeMillis())));
    }

    /** Goes on from the previous version's snapshot. After a crash there is none, and clients must connect again. */
    public void start(byte[] snapshot) {
        UpcState state = services.state();
        if (snapshot.length > 0) {
            UpcSnapshot.read(snapshot, state, services.context());
        }
        modules.takeOver();
        membership.watchForIdlers();
        // Not at once, because this version may yet fail to start, and then must have changed nothing.
        List<Client> strangers = services.context().clients().stream()
                .filter(client -> session(client).isEmpty())
                .toList();
        services.context().whenDone(CompletableFuture.allOf(), (nothing, never) -> {
            strangers.forEach(this::dismiss);
            for (UpcSession session : List.copyOf(state.sessions.values())) {
                if (session.client == null) {
                    end(session);
                } else {
                    services.dispatcher().resume(session);
                }
            }
        });
    }

    @Override
    public byte[] snapshot() {
        return UpcSnapshot.write(services.state());
    }

    @Override
    public void join(Client client) {
        UpcSession session = new UpcSession(client.id(), client);
        services.memory().makeWay(UpcMemory.SESSION_BYTES);
        if (services.state().sessions.containsKey(session.id)
                || services.memory().take(UpcMemory.SESSION_BYTES)) {
            services.state().sessions.putIfAbsent(session.id, session);
        } else {
            services.send(session, Upc.complaint(services.memory().refusal()));
            dismiss(client);
        }
    }

    @Override
    public void receive(Client from, Message message) {
        String text = message.text();
        session(from).ifPresent(session -> {
            if (session.secret.isEmpty() && from.transport().equals(POLLING)) {
                session.secret = text;
            } else {
                services.dispatcher().receive(session, text);
            }
        });
    }

    @Override
    public void leave(Client client) {
        session(client).ifPresent(services.dispatcher()::finish);
        session(client).ifPresent(this::end);
    }

    private Optional<UpcSession> session(Client client) {
        return Optional.ofNullable(services.state().sessions.get(String.valueOf(client.id())));
    }

    private void hello(UpcRequest request) {
        UpcSession session = request.from;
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
        request.reply(UpcMessageId.SERVER_HELLO.with(
                "SIMSA", session.secret, handshake.version(), handshake.compatible(), "", 0));
        if (!handshake.accepted()) {
            terminate(session);
            return;
        }
        Attribute connectTime = new Attribute(
                "", "_CT", String.valueOf(System.currentTimeMillis()), Attribute.SHARED | Attribute.IMMUTABLE, 0);
        session.attributes.put(connectTime);
        session.ready = true;
        request.reply(UpcMessageId.CLIENT_METADATA.with(session.id));
        request.reply(AttributeOwner.of(session).update(connectTime));
        request.reply(ClientAttributes.builtIn(session, "", "_IP", session.address()));
        request.reply(UpcMessageId.CLIENT_READY.with());
        services.send(services.state().clientWatchers, UpcMessageId.CLIENT_ADDED_TO_SERVER.with(session.id));
    }

    /** Only a client and the server know its session id, so knowing it is the right to end the session. */
    private void terminateOnRequest(UpcRequest request) {
        byte[] secret = request.at(0).getBytes(UTF_8);
        services.state()
                .clients()
                .filter(session -> MessageDigest.isEqual(session.secret.getBytes(UTF_8), secret))
                .findAny()
                .ifPresentOrElse(this::terminate, () -> request.reply(UpcMessageId.SESSION_NOT_FOUND.with()));
    }

    private void terminate(UpcSession session) {
        Client client = session.client;
        end(session);
        if (client != null) {
            dismiss(client);
        }
    }

    /** The port says u84 to its own clients, whatever ends them. */
    private void dismiss(Client client) {
        if (client.usesEnvelopes()) {
            client.send(UpcWriter.write(UpcMessageId.SESSION_TERMINATED.with(), ArgumentEscaping.XML));
        }
        client.disconnect();
    }

    private void end(UpcSession session) {
        logins.logOff(session);
        session.client = null;
        services.state().sessions.remove(session.id);
        membership.leaveAll(session);
        modules.hangUp(session);
        services.state().roomWatchers.remove(session);
        accountWatching.forget(session);
        clientWatching.forget(session);
    }
}
