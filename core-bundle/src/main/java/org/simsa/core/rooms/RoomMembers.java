package org.simsa.core.rooms;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Client;
import org.simsa.core.delivery.HostedClient;
import org.simsa.core.delivery.SeatHandle;
import org.simsa.core.events.ModuleObject;
import org.simsa.core.events.ObjectContext;
import org.simsa.core.events.RoomEvent;
import org.simsa.core.state.StateOrigin;
import org.simsa.core.versions.ModuleVersion;

/**
 * Who is in one room, and what the room's object hears of them as connections come and go. For the room's queue, or for
 * the version's thread while that is held; the lists of clients are for any thread.
 */
final class RoomMembers {
    private final List<Member> members = new ArrayList<>(2);
    private final RoomInstance room;
    private final RoomTable table;
    private final RoomOptions options;
    private final ModuleVersion version;
    private final Holds holds;
    private volatile List<Client> clients = List.of();
    private volatile List<Client> audience = List.of();
    private volatile boolean hasSeats;

    /** A server that has restarted may give out the ids up to this one again, though the room has known them. */
    private int idFloor;

    private long downNanosSeen;

    RoomMembers(RoomInstance room, RoomsProgram program, ModuleVersion version, ObjectContext context) {
        this.room = room;
        this.table = program.table();
        this.options = program.options();
        this.version = version;
        this.holds = new Holds(version, context, options.hold(), this::expire);
        this.downNanosSeen = version.services().server().downNanos();
    }

    /** By ascending id. */
    List<Client> clients() {
        return clients;
    }

    /** As {@link ObjectContext#audience}. */
    List<Client> audience() {
        return audience;
    }

    /** Whether any seat would be held. */
    boolean hasSeats() {
        return hasSeats;
    }

    List<Member> all() {
        return members;
    }

    Holds holds() {
        return holds;
    }

    private ModuleObject object() {
        return room.object().orElseThrow();
    }

    /** Returns the reason if the module refuses it. */
    Optional<String> admit(Member member, Member.Connection connection, Instant time) {
        HostedClient hosted = connection.hosted();
        member.client = options.holdsSeats() && !member.watches
                ? seatHandle(
                        member,
                        idFor(hosted),
                        connection.handle().address(),
                        connection.handle().transport())
                : connection.handle();
        return hosted.isAdmitted()
                ? Optional.empty()
                : object().refusalOf(member.client(), hosted.request.options(), time);
    }

    private Client seatHandle(Member member, int id, String address, String transport) {
        return new SeatHandle(
                id,
                member.name,
                member.player,
                address,
                transport,
                () -> room.queue().add(() -> end(member)));
    }

    /** Its connection's id, unless another client of the room may have had that. */
    private int idFor(HostedClient hosted) {
        int wanted = hosted.seating.isHeld() ? hosted.seating.id() : hosted.id();
        boolean free = hosted.isAdmitted() ? room.context().client(wanted).isEmpty() : wanted > currentIdFloor();
        if (!free) {
            idFloor = Math.max(idFloor, object().highestClientId()) + 1;
            return idFloor;
        }
        if (wanted != hosted.id()) {
            idFloor = Math.max(idFloor, wanted);
        }
        return wanted;
    }

    private int currentIdFloor() {
        long down = version.services().server().downNanos();
        if (down != downNanosSeen) {
            downNanosSeen = down;
            raiseIdFloor();
        }
        return idFloor;
    }

    /** The ids that the room has known may be given out again. */
    void raiseIdFloor() {
        idFloor = Math.max(idFloor, object().highestClientId());
    }

    /** For one that has been {@linkplain #admit admitted}. */
    void join(Member member, Member.Connection connection, Instant time) {
        List.copyOf(members).stream()
                .filter(watcher -> RoomTable.givesWay(watcher, member.player, member.foldedName, options))
                .forEach(watcher -> remove(watcher, HostedClient::replace));
        member.setConnection(connection);
        add(member);
        connection.hosted().admit(member.seating());
        if (member.watches) {
            object().sendWhole(member.client());
        } else {
            saveSoon(member);
            object().handle(new RoomEvent.Joined(time, member.client()));
        }
    }

    private void add(Member member) {
        member.present = true;
        members.add(member);
        refreshLists();
    }

    /** A crash is not to lose a seat that a player has been given, nor bring back one that was given up. */
    private void saveSoon(Member member) {
        if (member.canReturn) {
            room.saveSoon();
        }
    }

    void takeBack(Member member, Member.Connection connection, Instant time) {
        Optional.ofNullable(member.connection).ifPresent(older -> older.hosted().replace());
        // The module hears the same, whether or not the end of the older connection was noticed first.
        room.queue().addFirst(List.of(() -> {
            holds.stop(member);
            member.away = false;
            member.setConnection(connection);
            refreshLists();
            connection.hosted().admit(member.seating());
            object().handle(new RoomEvent.Returned(time, member.client()));
        }));
        loseConnection(member, time);
    }

    private void loseConnection(Member member, Instant time) {
        member.setConnection(null);
        refreshLists();
        object().forgetCopy(member.client());
        setAway(member, true, time);
    }

    void setAway(Member member, boolean away, Instant time) {
        if (member.away == away || member.watches) {
            return;
        }
        member.away = away;
        if (away && member.canReturn) {
            holds.start(member, options.hold());
        } else {
            holds.stop(member);
        }
        object().handle(new RoomEvent.Absence(time, member.client(), away));
    }

    /** @param ends whether the table has counted it out */
    void leave(Member member, boolean ends, Instant time) {
        if (ends) {
            member.setConnection(null);
            end(member, time);
        } else {
            loseConnection(member, time);
        }
    }

    private void expire(Member member) {
        if (table.releaseUnlessReturning(member, member.connection == null ? null : member.connection.hosted())) {
            end(member);
        }
    }

    private void end(Member member) {
        end(member, version.now());
    }

    private void end(Member member, Instant time) {
        if (member.present) {
            remove(member, HostedClient::kick);
            if (!member.watches) {
                room.queue().add(room::endIfEmpty);
                saveSoon(member);
                object().handle(new RoomEvent.Left(time, member.client()));
            }
        }
    }

    /** @param dismiss ends its connection, if it has one */
    private void remove(Member member, Consumer<HostedClient> dismiss) {
        table.release(member);
        holds.stop(member);
        Optional.ofNullable(member.connection).ifPresent(connection -> dismiss.accept(connection.hosted()));
        member.setConnection(null);
        member.present = false;
        members.remove(member);
        refreshLists();
        room.object().ifPresent(object -> object.forgetCopy(member.client()));
    }

    /** The room has ended, so its object hears nothing of it. */
    void dismissAll() {
        List.copyOf(members).forEach(member -> remove(member, HostedClient::kick));
    }

    private void refreshLists() {
        List<Client> seated = members.stream()
                .filter(member -> !member.watches)
                .map(Member::client)
                .sorted(Comparator.comparingInt(Client::id))
                .toList();
        boolean same = members.stream().allMatch(member -> !member.watches && member.connection != null);
        audience = same
                ? seated
                : members.stream()
                        .filter(member -> member.connection != null)
                        .map(Member::client)
                        .toList();
        clients = seated;
        hasSeats = members.stream().anyMatch(member -> member.canReturn);
    }

    StoredMembers stored() {
        // Without a hold that runs, the same members give the same bytes, which need not be written again.
        Instant time = holds.firstEnd().isPresent() ? version.now() : Instant.EPOCH;
        return new StoredMembers(
                time, currentIdFloor(), members.stream().map(this::stored).toList());
    }

    private StoredMembers.Stored stored(Member member) {
        return new StoredMembers.Stored(
                member.client().id(),
                member.connection == null ? 0 : member.connection.hosted().id(),
                member.name,
                member.player,
                member.client().address(),
                member.client().transport(),
                member.hasSecret,
                member.watches,
                member.away,
                holds.left(member).orElse(options.hold()));
    }

    /** Brings back those who are connected or whose seats are held. Returns the steps that tell the object what has changed. */
    List<Runnable> restore(StoredMembers stored, StateOrigin origin) {
        idFloor = stored.idFloor();
        boolean fromStore = origin == StateOrigin.STORE || origin == StateOrigin.SET_ASIDE;
        // A student's module takes clients while it is asleep, so that time counts.
        Duration passed = version.services()
                .server()
                .listedSince()
                .filter(since -> fromStore)
                .map(since -> Duration.between(Collections.max(List.of(since, stored.time())), version.now()))
                .filter(time -> !time.isNegative())
                .orElse(Duration.ZERO);
        List<Runnable> steps = new ArrayList<>();
        for (StoredMembers.Stored each : stored.members()) {
            Member member = new Member(room, each.name(), each.player(), each.hasSecret(), each.watches(), options);
            Optional<Member.Connection> connection = connectionOf(each.connection())
                    .filter(same -> same.hosted().player.equals(each.player()) && origin != StateOrigin.SET_ASIDE);
            if (connection.isEmpty() && !member.canReturn) {
                continue;
            }
            boolean plain = member.watches || (!options.holdsSeats() && each.id() == each.connection());
            member.client = plain
                    ? connection.orElseThrow().handle()
                    : seatHandle(member, each.id(), each.address(), each.transport());
            member.away = each.away();
            restore(member, connection.orElse(null));
            if (!each.away() && connection.isEmpty()) {
                steps.add(() -> setAway(member, true, version.now()));
            } else if (each.away() && connection.isPresent() && fromStore) {
                // It may have come back since it was stored.
                steps.add(() -> setAway(member, false, version.now()));
            } else if (each.away() && member.canReturn) {
                steps.addAll(resumeHold(member, each.holdLeft().minus(passed)));
            }
        }
        refreshLists();
        return steps;
    }

    private List<Runnable> resumeHold(Member member, Duration left) {
        if (left.isNegative() || left.isZero()) {
            table.release(member);
            return List.of(() -> end(member));
        }
        // A version with a shorter hold does not keep the longer one.
        holds.start(member, Collections.min(List.of(left, options.hold())));
        return List.of();
    }

    /** For a state of release 1.1.0, which lists no members. These are the connected clients that it knew. */
    void restorePlain(List<Client> connected) {
        for (Client client : connected) {
            Member member = new Member(room, client.name(), client.player(), false, false, options);
            member.client = client;
            restore(member, connectionOf(client.id()).orElseThrow());
        }
        refreshLists();
    }

    private void restore(Member member, Member.@Nullable Connection connection) {
        member.setConnection(connection);
        member.present = true;
        members.add(member);
        table.count(member, connection == null ? null : connection.hosted());
    }

    private Optional<Member.Connection> connectionOf(int id) {
        return Optional.ofNullable(version.link().module().clients().get(id))
                .map(hosted -> new Member.Connection(hosted, version.link().handleOf(hosted)));
    }
}
