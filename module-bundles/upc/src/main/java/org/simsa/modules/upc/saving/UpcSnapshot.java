package org.simsa.modules.upc.saving;

import static java.util.Objects.requireNonNull;

import java.util.function.Consumer;
import java.util.function.Supplier;
import org.simsa.api.ModuleContext;
import org.simsa.common.hosted.StateReader;
import org.simsa.common.hosted.StateWriter;
import org.simsa.modules.upc.dialect.UpcDialect;
import org.simsa.modules.upc.state.Account;
import org.simsa.modules.upc.state.Attribute;
import org.simsa.modules.upc.state.Ban;
import org.simsa.modules.upc.state.Qualifier;
import org.simsa.modules.upc.state.Role;
import org.simsa.modules.upc.state.RoomSettings;
import org.simsa.modules.upc.state.UpcRoom;
import org.simsa.modules.upc.state.UpcSession;
import org.simsa.modules.upc.state.UpcState;

/** The {@link UpcState} as a snapshot. Sessions come first, so that all the rest can name them by id. */
public final class UpcSnapshot {
    private static final int FORMAT = 1;

    private UpcSnapshot() {}

    public static byte[] write(UpcState state) {
        StateWriter out = new StateWriter(FORMAT).number(state.lastRoomSerial);
        Consumer<UpcSession> byId = session -> out.text(session.id);
        out.each(state.sessions.values(), session -> writeSession(out, session));
        out.each(state.sessions.values(), session -> out.text(session.id).each(session.observers, byId));
        out.each(state.roomWatchers, byId).each(state.clientWatchers, byId).each(state.accountWatchers, byId);
        out.each(state.rooms.values(), room -> {
            RoomSettings settings = room.settings;
            out.text(room.id).number(room.serial).text(room.creator).flag(room.recalled);
            out.flag(settings.diesOnEmpty())
                    .number(settings.mostClients())
                    .number(settings.timeoutSeconds())
                    .text(settings.password());
            Attribute.writeAll(out, room.attributes.stream()).each(room.modules, out::text);
            out.each(room.clients(Role.OCCUPANT), byId).each(room.clients(Role.OBSERVER), byId);
        });
        out.each(state.accounts.values(), account -> {
            out.text(account.name).text(account.clientId());
            Attribute.writeAll(out, account.attributes.stream()).each(account.observers, byId);
        });
        out.each(state.bans.entrySet(), entry -> {
            Ban ban = entry.getValue();
            out.text(entry.getKey())
                    .text(String.valueOf(ban.since()))
                    .text(String.valueOf(ban.duration()))
                    .text(ban.reason());
        });
        return out.bytes();
    }

    private static void writeSession(StateWriter out, UpcSession session) {
        out.number(session.number)
                .text(session.dialect.name())
                .text(session.secret)
                .flag(session.ready);
        out.number(session.idleSeconds).number(session.accountsCreated);
        Attribute.writeAll(out, session.attributes.stream());
        out.each(session.levels.entrySet(), entry -> out.text(entry.getKey()).number(entry.getValue()));
        out.each(session.watchedRooms, watch -> out.text(watch.name()).flag(watch.recursive()));
        // No name holds a >, and an older snapshot has the module alone.
        out.each(session.modules.entrySet(), line -> out.text(line.getKey() + ">" + line.getValue()))
                .each(session.backlog, out::text)
                .number(session.backlogLength);
    }

    /** Fills an empty state. A session whose client has gone meanwhile is left without one. */
    public static void read(byte[] snapshot, UpcState state, ModuleContext context) {
        StateReader in = new StateReader(snapshot, FORMAT);
        Supplier<UpcSession> byId = () -> requireNonNull(state.sessions.get(in.text()));
        state.lastRoomSerial = in.number();
        in.each(() -> {
            UpcSession session = readSession(in, context);
            state.sessions.put(session.id, session);
        });
        in.each(() -> {
            UpcSession observed = byId.get();
            in.each(() -> observed.observers.add(byId.get()));
            observed.observers.forEach(observer -> observer.observedClients.add(observed));
        });
        in.each(() -> state.roomWatchers.add(byId.get()));
        in.each(() -> state.clientWatchers.add(byId.get()));
        in.each(() -> state.accountWatchers.add(byId.get()));
        in.each(() -> {
            UpcRoom room = new UpcRoom(in.text(), in.number(), in.text());
            room.recalled = in.flag();
            room.settings = new RoomSettings(in.flag(), in.number(), in.number(), in.text());
            Attribute.readAll(in, room.attributes::put);
            in.each(() -> room.modules.add(in.text()));
            in.each(() -> room.add(byId.get(), Role.OCCUPANT));
            in.each(() -> room.add(byId.get(), Role.OBSERVER));
            state.rooms.put(room.id, room);
        });
        in.each(() -> {
            Account account = new Account(in.text());
            account.session = state.sessions.get(in.text());
            if (account.session != null) {
                account.session.account = account;
            }
            Attribute.readAll(in, account.attributes::put);
            in.each(() -> account.observers.add(byId.get()));
            account.observers.forEach(observer -> observer.observedAccounts.add(account));
            state.updateUse(account);
        });
        in.each(() ->
                state.bans.put(in.text(), new Ban(Long.parseLong(in.text()), Long.parseLong(in.text()), in.text())));
    }

    private static UpcSession readSession(StateReader in, ModuleContext context) {
        int number = in.number();
        UpcSession session = new UpcSession(number, context.client(number).orElse(null));
        session.dialect = UpcDialect.valueOf(in.text());
        session.secret = in.text();
        session.ready = in.flag();
        session.idleSeconds = in.number();
        session.accountsCreated = in.number();
        Attribute.readAll(in, session.attributes::put);
        in.each(() -> session.levels.put(in.text(), in.number()));
        in.each(() -> session.watchedRooms.add(new Qualifier(in.text(), in.flag())));
        in.each(() -> {
            String[] names = in.text().split(">", 2);
            session.modules.put(names[0], names.length > 1 ? names[1] : "upc-client-" + session.id);
        });
        in.each(() -> session.backlog.add(in.text()));
        session.backlogLength = in.number();
        return session;
    }
}
