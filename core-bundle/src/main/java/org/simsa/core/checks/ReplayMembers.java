package org.simsa.core.checks;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Client;
import org.simsa.api.Message;
import org.simsa.api.Rooms;
import org.simsa.api.Scheduled;
import org.simsa.core.checkfile.CheckLine;
import org.simsa.core.checkfile.Payload;
import org.simsa.core.checkfile.Verb;
import org.simsa.core.delivery.SeatHandle;
import org.simsa.core.events.ModuleObject;
import org.simsa.core.events.RoomEvent;
import org.simsa.core.state.GoneClient;

/** Who is in the room of a replay. It turns the lines about players into events. */
final class ReplayMembers {
    private static final class Seat {
        ReplayClient.Facts facts;

        @Nullable
        Client client;

        @Nullable
        ReplayClient connection;

        boolean present;
        Scheduled hold = () -> {};

        Seat(ReplayClient.Facts facts) {
            this.facts = facts;
        }
    }

    /** Watchers who are to go once the next newcomer has been admitted. */
    final List<CheckPlayer> givingWay = new ArrayList<>();

    private final Map<CheckPlayer, Seat> seats = new HashMap<>();
    private final List<Client> present = new ArrayList<>();
    private final CheckState checkState;
    private final ReplayContext context;
    private final Duration hold;

    /** Those whom a restored state knew, of whom some may be gone. */
    private final List<Client> known = new ArrayList<>();

    private int highestId;

    /** What an edited {@code @Rooms} no longer allows. */
    private int mostClients = Integer.MAX_VALUE;

    private int mostWatchers = Integer.MAX_VALUE;
    private boolean holdDiffers;

    /** @param hold zero if seats are not held */
    ReplayMembers(CheckState checkState, ReplayContext context, Duration hold) {
        this.checkState = checkState;
        this.context = context;
        this.hold = hold;
    }

    /** The server has applied the recorded rules already, with what the lines do not show, such as a resize. */
    void setRules(@Nullable Rooms rooms, Map<?, ?> recorded) {
        if (rooms == null) {
            throw new CheckFailure("The recording is of a room, and the module has no @Rooms.");
        }
        mostClients = recorded.get("size") instanceof Long size && rooms.size() < size ? rooms.size() : mostClients;
        mostWatchers = recorded.get("watchers") instanceof Long most && rooms.watchers() < most
                ? rooms.watchers()
                : mostWatchers;
        holdDiffers = !rooms.hold().equals(recorded.get("hold"));
    }

    private void requirePlace(boolean watches) {
        int most = watches ? mostWatchers : mostClients;
        if (most < Integer.MAX_VALUE
                && present.stream()
                                        .filter(client -> client.isWatcher() == watches)
                                        .count()
                                - (watches ? givingWay.size() : 0)
                        >= most) {
            throw new CheckFailure("The room would refuse this client: @Rooms now has "
                    + (watches ? "watchers" : "size") + " = " + most + ".");
        }
    }

    void setKnown(List<Client> clients) {
        known.addAll(clients);
    }

    void describe(String label, Map<?, ?> line) {
        CheckPlayer player = checkState.player(label);
        ReplayClient.Facts facts = ReplayClient.Facts.of(label, line, highestId + 1, context.name());
        highestId = Math.max(highestId, facts.id());
        Seat seat = seats.computeIfAbsent(player, first -> new Seat(facts));
        seat.facts = facts;
        if (facts.is("present") && !seat.present) {
            connect(player, seat);
            enter(seat);
        }
        if (facts.is("dropped")) {
            disconnect(player, seat);
        }
    }

    private void connect(CheckPlayer player, Seat seat) {
        disconnect(player, seat);
        ReplayClient.Facts facts = seat.facts;
        seat.connection = new ReplayClient(facts, player, context);
        if (seat.client == null) {
            seat.client = facts.is("seat")
                    ? new SeatHandle(
                            facts.id(), facts.name(), facts.player(), facts.address(), facts.transport(), () -> {})
                    : seat.connection;
        }
        if (seat.client instanceof SeatHandle handle) {
            handle.setConnection(seat.connection);
        }
        player.setConnected(true);
        context.setMembers(present);
    }

    private void disconnect(CheckPlayer player, Seat seat) {
        seat.hold.cancel();
        Optional.ofNullable(seat.connection).ifPresent(ReplayClient::close);
        seat.connection = null;
        if (seat.client instanceof SeatHandle handle) {
            handle.setConnection(null);
        }
        player.setConnected(false);
        context.setMembers(present);
    }

    private void enter(Seat seat) {
        seat.present = true;
        present.add(requireNonNull(seat.client));
        context.setMembers(present);
    }

    /** Each that is connected gets the state that it held. */
    void sendCopies(Function<Client, Optional<Message>> copies) {
        for (Seat seat : seats.values()) {
            ReplayClient connection = seat.connection;
            if (connection != null) {
                copies.apply(requireNonNull(seat.client)).map(Payload::new).ifPresent(connection::deliver);
            }
        }
    }

    /** A seat whose connection has gone with no event. */
    Optional<Client> clientOf(String label) {
        return Optional.ofNullable(seats.get(checkState.player(label))).map(seat -> seat.client);
    }

    void perform(CheckLine line, ModuleObject object) {
        CheckPlayer player = checkState.player(line.player());
        Instant now = context.now();
        if (line.verb() == Verb.JOINS || line.verb() == Verb.WATCHES) {
            join(player, line, object);
            return;
        }
        Seat seat = seats.get(player);
        Client client = seat == null ? null : seat.facts.is("gone") ? goneClient(seat.facts) : seat.client;
        if (seat == null || client == null) {
            throw new CheckFailure(player.name() + " is not in the room.");
        }
        switch (line.verb()) {
            case RETURNS -> {
                connect(player, seat);
                object.handle(new RoomEvent.Returned(now, client));
            }
            case STALLS, RESUMES -> object.handle(new RoomEvent.Absence(now, client, line.verb() == Verb.STALLS));
            case DROPS, LEAVES -> {
                if (line.verb() == Verb.DROPS && holdDiffers) {
                    throw new CheckFailure(
                            "The hold in @Rooms is not the recorded one, so what follows a drop may differ. To go on anyway, delete the line 'rooms'.");
                }
                if (line.verb() == Verb.DROPS && client instanceof SeatHandle) {
                    disconnect(player, seat);
                    seat.hold = context.schedule(hold, Duration.ZERO, time -> leave(player, seat, client, time));
                    object.forgetCopy(client);
                    object.handle(new RoomEvent.Absence(now, client, true));
                } else if (client.isWatcher()) {
                    leave(player, seat, client, now);
                    object.forgetCopy(client);
                } else {
                    object.handle(leave(player, seat, client, now));
                }
            }
            default -> object.handle(new RoomEvent.Received(now, client, line.payload()));
        }
    }

    private @Nullable Client goneClient(ReplayClient.Facts facts) {
        return known.stream()
                .filter(client -> client instanceof GoneClient
                        && client.id() == facts.id()
                        && client.name().equals(facts.name()))
                .findFirst()
                .orElse(null);
    }

    private RoomEvent leave(CheckPlayer player, Seat seat, Client client, Instant time) {
        present.remove(client);
        disconnect(player, seat);
        seats.remove(player);
        return new RoomEvent.Left(time, client);
    }

    private void join(CheckPlayer player, CheckLine line, ModuleObject object) {
        if (!seats.containsKey(player)) {
            boolean watches = line.verb() == Verb.WATCHES;
            describe(line.player(), Map.of("seat", !hold.isZero() && !watches, "watcher", watches));
        }
        Seat seat = requireNonNull(seats.get(player));
        if (!seat.present) {
            requirePlace(seat.facts.is("watcher"));
            connect(player, seat);
            Client asking = requireNonNull(seat.client);
            Optional<String> refusal = seat.facts.is("admitted")
                    ? Optional.empty()
                    : object.refusalOf(asking, line.value(1), context.now());
            if (refusal.isPresent()) {
                leave(player, seat, asking, context.now());
                player.refuse(refusal.get());
                return;
            }
            for (CheckPlayer watcher : givingWay) {
                Optional.ofNullable(seats.get(watcher))
                        .filter(old -> old.present)
                        .ifPresent(old -> {
                            leave(watcher, old, requireNonNull(old.client), context.now());
                            object.forgetCopy(requireNonNull(old.client));
                        });
            }
            givingWay.clear();
            enter(seat);
        }
        Client client = requireNonNull(seat.client);
        if (client.isWatcher()) {
            object.sendWhole(client);
        } else {
            object.handle(new RoomEvent.Joined(context.now(), client));
        }
    }
}
