package org.simsa.modules.upc.accounts;

import java.util.Map;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.simsa.modules.upc.attributes.AttributeOwner;
import org.simsa.modules.upc.dispatch.UpcRequest;
import org.simsa.modules.upc.dispatch.UpcServices;
import org.simsa.modules.upc.state.Account;
import org.simsa.modules.upc.state.Attribute;
import org.simsa.modules.upc.state.Ban;
import org.simsa.modules.upc.state.UpcLimit;
import org.simsa.modules.upc.state.UpcMemory;
import org.simsa.modules.upc.state.UpcSession;
import org.simsa.modules.upc.wire.Refused;
import org.simsa.modules.upc.wire.Status;
import org.simsa.modules.upc.wire.Upc;
import org.simsa.modules.upc.wire.UpcMessageId;

/** Roles, kicks and bans, which are for moderators. UPC's administration messages are denied: SIMSA has its console. */
public record Moderation(UpcServices services, UpcAccounts accounts, Consumer<UpcSession> terminate) {
    private static final int LONGEST_TEXT = 256;

    public Moderation {
        services.answer(UpcMessageId.ADD_ROLE, 2, request -> changeRole(request, true));
        services.answer(UpcMessageId.REMOVE_ROLE, 2, request -> changeRole(request, false));
        services.answer(UpcMessageId.KICK_CLIENT, 1, this::kick);
        services.answer(UpcMessageId.BAN, 2, this::ban);
        services.answer(UpcMessageId.UNBAN, 1, this::unban);
        services.on(
                UpcMessageId.GET_BANNED_LIST_SNAPSHOT,
                request -> request.reply(UpcMessageId.BANNED_LIST_SNAPSHOT.with(
                        request.at(0), request.from.isModerator() ? Upc.join(bans().keySet().stream()) : "")));
        services.answer(UpcMessageId.WATCH_FOR_BANNED_ADDRESSES, 0, always(Status.PERMISSION_DENIED));
        services.answer(UpcMessageId.STOP_WATCHING_FOR_BANNED_ADDRESSES, 0, always(Status.NOT_WATCHING));
        services.answer(UpcMessageId.RESET_UPC_STATS, 0, always(Status.PERMISSION_DENIED));
        services.answer(UpcMessageId.WATCH_FOR_PROCESSED_UPCS, 0, always(Status.PERMISSION_DENIED));
        services.answer(UpcMessageId.STOP_WATCHING_FOR_PROCESSED_UPCS, 0, always(Status.PERMISSION_DENIED));
    }

    private static Consumer<UpcRequest> always(Status status) {
        return request -> {
            throw new Refused(status);
        };
    }

    private void changeRole(UpcRequest request, boolean grant) {
        requireModerator(request);
        Refused.unless(request.at(1).equals("MODERATOR"), Status.ROLE_NOT_FOUND);
        accounts.with(request, request.at(0), account -> {
            Refused.unless(account.isModerator() != grant, grant ? Status.ALREADY_ASSIGNED : Status.NOT_ASSIGNED);
            audit(request, (grant ? "granted the moderator role to " : "took the moderator role from ") + account.name);
            request.succeedWhenStored(setModerator(account, grant));
        });
    }

    public CompletionStage<Void> setModerator(Account account, boolean moderator) {
        Attribute roles = Account.roles(moderator);
        account.attributes.put(roles);
        AttributeOwner owner = AttributeOwner.of(account);
        services.send(owner.audience(roles), owner.update(roles));
        return services.persistent().save(account);
    }

    private void kick(UpcRequest request) {
        requireModerator(request);
        UpcSession target = services.state().client(request.at(0));
        audit(request, "kicked client " + target.id);
        request.succeed();
        terminate.accept(target);
    }

    private void ban(UpcRequest request) {
        requireModerator(request);
        String address =
                request.at(0).isEmpty() ? services.state().client(request.at(1)).address() : request.at(0);
        Refused.unless(address.matches("[\\w.:%-]{1,64}"), "A ban needs an IP address, or a client that has one.");
        Refused.unless(
                request.at(3).length() <= LONGEST_TEXT, "A ban's reason may have " + LONGEST_TEXT + " characters.");
        Refused.unless(!bans().containsKey(address), Status.ALREADY_BANNED);
        services.check(UpcLimit.BANS, bans().size() + 1);
        services.memory().makeWay(UpcMemory.BAN_BYTES);
        services.memory().require(UpcMemory.BAN_BYTES);
        long duration = TimeUnit.SECONDS.toMillis(Upc.number(request.at(2), "A ban's duration"));
        String reason = request.at(3).replace('|', ' ');
        bans().put(address, new Ban(System.currentTimeMillis(), duration, reason));
        audit(request, "banned " + address);
        request.succeed();
        // Moderators stay, or one who shares the address could not undo a mistake.
        services.state()
                .clients()
                .filter(client -> client.address().equals(address) && !client.isModerator())
                .toList()
                .forEach(this::turnAwayIfBanned);
    }

    /** True if the session was ended. */
    public boolean turnAwayIfBanned(UpcSession client) {
        Ban ban = services.state().bans.get(client.address());
        if (ban == null || ban.isOver(System.currentTimeMillis())) {
            return false;
        }
        String details = ban.since() + "|" + ban.duration() + "|" + ban.reason();
        services.send(client, UpcMessageId.CONNECTION_REFUSED.with("BANNED", details));
        terminate.accept(client);
        return true;
    }

    private void unban(UpcRequest request) {
        requireModerator(request);
        Refused.unless(bans().remove(request.at(0)) != null, Status.NOT_BANNED);
        audit(request, "lifted the ban on " + request.at(0));
        request.succeed();
    }

    /** The bans in force, by address. */
    public Map<String, Ban> bans() {
        long now = System.currentTimeMillis();
        services.state().bans.values().removeIf(ban -> ban.isOver(now));
        return services.state().bans;
    }

    private static void requireModerator(UpcRequest request) {
        Refused.unless(request.from.isModerator(), Status.PERMISSION_DENIED);
    }

    private void audit(UpcRequest request, String action) {
        services.context().log().info("Moderator " + request.from.userId() + " " + action + ".");
    }
}
