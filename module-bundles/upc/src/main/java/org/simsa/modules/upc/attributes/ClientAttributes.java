package org.simsa.modules.upc.attributes;

import static java.util.Objects.requireNonNull;

import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.simsa.modules.upc.dispatch.UpcRequest;
import org.simsa.modules.upc.dispatch.UpcServices;
import org.simsa.modules.upc.state.Account;
import org.simsa.modules.upc.state.Attribute;
import org.simsa.modules.upc.state.Qualifier;
import org.simsa.modules.upc.state.UpcMemory;
import org.simsa.modules.upc.state.UpcRoom;
import org.simsa.modules.upc.state.UpcSession;
import org.simsa.modules.upc.wire.Refused;
import org.simsa.modules.upc.wire.Status;
import org.simsa.modules.upc.wire.Upc;
import org.simsa.modules.upc.wire.UpcMessageId;

/** u3 and u69, for clients and for accounts. */
public record ClientAttributes(UpcServices services, AccountFinder accounts) {
    /** Finds an account by name, which may take a while, or refuses the request. */
    public interface AccountFinder {
        void with(UpcRequest request, String name, Consumer<Account> next);
    }

    private static final Set<String> SERVER_NAMES = Set.of("_IP", "_ROLES", "_UL");

    public ClientAttributes {
        services.on(UpcMessageId.SET_CLIENT_ATTR, this::set);
        services.on(UpcMessageId.REMOVE_CLIENT_ATTR, this::remove);
    }

    /** A u8 that tells a client something about itself which the server does not keep as an attribute. */
    public static Upc builtIn(UpcSession session, String scope, String name, Object value) {
        return AttributeOwner.of(session).update(new Attribute(scope, name, value.toString(), 0, 0));
    }

    private void set(UpcRequest request) {
        services.memory().makeWay(UpcMemory.bytesOf(request.message));

        answerWith(request, UpcMessageId.SET_CLIENT_ATTR_RESULT, request.at(4), 0);
        AttributeUpdate wish = new AttributeUpdate(
                request.from, request.at(4), request.at(2), request.at(3), AttributeUpdate.options(request.at(5)));
        answerWith(request, UpcMessageId.SET_CLIENT_ATTR_RESULT, wish.scope(), wish.options());
        if (namesAccount(request)) {
            accounts.with(request, request.at(1), account -> set(request, AttributeOwner.of(account), wish));
            return;
        }
        UpcSession client = services.state().client(clientId(request));
        if (!wish.asks(Attribute.PERSISTENT)) {
            set(request, AttributeOwner.of(client), wish);
        } else if (client.account != null) {
            set(request, AttributeOwner.of(client.account), wish);
        } else {
            throw new Refused("A persistent attribute belongs to an account: log in first.");
        }
    }

    private void set(UpcRequest request, AttributeOwner owner, AttributeUpdate asked) {
        checkRight(request, owner, asked.name());
        Refused.unless(
                asked.scope().isEmpty() || Qualifier.isRoomId(asked.scope()),
                "An attribute's scope must be empty or a room id.");
        int options = asked.options() | (owner.account() == null ? 0 : Attribute.PERSISTENT);
        AttributeUpdate wish = new AttributeUpdate(asked.setter(), asked.scope(), asked.name(), asked.value(), options);
        if (owner.account() == null) {
            forgetPastRooms(owner, wish);
        }
        Attribute attribute = wish.resolve(owner.attributes(), services);
        Refused.unless(!attribute.is(Attribute.UNIQUE) || !isTaken(attribute, owner), Status.DUPLICATE_VALUE);
        Set<UpcSession> told = owner.audience(attribute);
        owner.attributes()
                .get(wish.scope(), wish.name())
                .filter(old -> old.is(Attribute.SHARED) && !attribute.is(Attribute.SHARED))
                .ifPresent(old -> services.sendExcept(owner.audience(old), told, owner.removal(old)));
        owner.attributes().put(attribute);
        // A client applies a plain change of its own at once, and a late echo would undo a newer one.
        if (owner.session() == request.from
                && !wish.asks(Attribute.EVALUATE | Attribute.PERSISTENT | Attribute.UNIQUE)) {
            told.remove(request.from);
        }
        services.send(told, owner.update(attribute));
        finish(request, owner);
    }

    /** Apps never remove what they set for a room. At the limit, that of rooms which are gone goes first. */
    private void forgetPastRooms(AttributeOwner owner, AttributeUpdate wish) {
        Attribute wanted = new Attribute(wish.scope(), wish.name(), wish.value(), 0, 0);
        Map<String, UpcRoom> rooms = services.state().rooms;
        Predicate<Attribute> elsewhere =
                other -> !other.scope().isEmpty() && !other.scope().equals(wish.scope());
        owner.attributes()
                .makeRoomFor(wanted, services.context(), elsewhere.and(other -> !rooms.containsKey(other.scope())));
        owner.attributes().makeRoomFor(wanted, services.context(), elsewhere.and(other -> {
            UpcRoom room = rooms.get(other.scope());
            return room != null && !room.has(requireNonNull(owner.session()));
        }));
    }

    private boolean isTaken(Attribute wanted, AttributeOwner owner) {
        return services.state()
                .clients()
                .filter(client -> client != owner.session())
                .flatMap(client -> client.account == null
                        ? Stream.of(client.attributes)
                        : Stream.of(client.attributes, client.account.attributes))
                .flatMap(attributes -> attributes.get(wanted.scope(), wanted.name()).stream())
                .anyMatch(other -> other.value().equals(wanted.value()));
    }

    private void remove(UpcRequest request) {
        int options = namesAccount(request) ? Attribute.PERSISTENT : 0;
        answerWith(request, UpcMessageId.REMOVE_CLIENT_ATTR_RESULT, request.at(3), options);
        if (namesAccount(request)) {
            accounts.with(request, request.at(1), account -> remove(request, AttributeOwner.of(account)));
            return;
        }
        UpcSession client = services.state().client(clientId(request));
        // 1.6.2 cannot name an account, so a persistent attribute is removed through the client.
        boolean tryAccount = request.from.isClassic()
                && client.attributes.get(request.at(3), request.at(2)).isEmpty();
        remove(
                request,
                tryAccount && client.account != null ? AttributeOwner.of(client.account) : AttributeOwner.of(client));
    }

    private void remove(UpcRequest request, AttributeOwner owner) {
        checkRight(request, owner, request.at(2));
        Attribute old = owner.attributes()
                .get(request.at(3), request.at(2))
                .orElseThrow(() -> new Refused(Status.ATTR_NOT_FOUND));
        AttributeUpdate.checkChangeable(old);
        owner.attributes().remove(old);
        services.send(owner.audience(old), owner.removal(old));
        finish(request, owner);
    }

    private static void answerWith(UpcRequest request, UpcMessageId result, String scope, int options) {
        request.answerWith(result, scope, clientId(request), request.at(1), request.at(2), options);
    }

    private static boolean namesAccount(UpcRequest request) {
        return request.at(0).isEmpty() && !request.at(1).isEmpty();
    }

    private static String clientId(UpcRequest request) {
        return request.at(0).isEmpty() && request.at(1).isEmpty() ? request.from.id : request.at(0);
    }

    private static void checkRight(UpcRequest request, AttributeOwner owner, String name) {
        Refused.unless(owner.session() == request.from || request.from.isModerator(), Status.PERMISSION_DENIED);
        Refused.unless(!SERVER_NAMES.contains(name), Status.SERVER_ONLY);
        Refused.unless(!name.equals("_CT"), Status.IMMUTABLE);
    }

    private void finish(UpcRequest request, AttributeOwner owner) {
        Account account = owner.account();
        if (account != null) {
            request.succeedWhenStored(services.persistent().save(account));
        } else {
            request.succeed();
        }
    }
}
