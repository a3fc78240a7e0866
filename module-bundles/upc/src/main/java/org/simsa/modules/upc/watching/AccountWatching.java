package org.simsa.modules.upc.watching;

import java.util.List;
import java.util.stream.Stream;
import org.simsa.modules.upc.accounts.UpcAccounts;
import org.simsa.modules.upc.dispatch.UpcRequest;
import org.simsa.modules.upc.dispatch.UpcServices;
import org.simsa.modules.upc.state.Account;
import org.simsa.modules.upc.state.Attribute;
import org.simsa.modules.upc.state.UpcLimit;
import org.simsa.modules.upc.state.UpcMemory;
import org.simsa.modules.upc.state.UpcSession;
import org.simsa.modules.upc.wire.Refused;
import org.simsa.modules.upc.wire.Status;
import org.simsa.modules.upc.wire.Upc;
import org.simsa.modules.upc.wire.UpcMessageId;

/** The list of accounts, and single accounts. */
public record AccountWatching(UpcServices services, UpcAccounts accounts) {

    public AccountWatching {
        services.on(
                UpcMessageId.GET_ACCOUNTLIST_SNAPSHOT,
                request -> request.await(accounts.names(), names -> request.reply(list(request.at(0), names))));
        services.answer(UpcMessageId.WATCH_FOR_ACCOUNTS, 0, this::watch);
        services.answer(UpcMessageId.STOP_WATCHING_FOR_ACCOUNTS, 0, this::stopWatching);
        services.answer(UpcMessageId.GET_ACCOUNT_SNAPSHOT, 2, this::snapshot);
        services.answer(UpcMessageId.OBSERVE_ACCOUNT, 1, this::observe);
        services.answer(UpcMessageId.STOP_OBSERVING_ACCOUNT, 1, this::stopObserving);
    }

    private Upc list(String requestId, List<String> names) {
        Stream<String> withIds = names.stream()
                .map(name -> services.state()
                                .accountInUse(name)
                                .map(Account::clientId)
                                .orElse("") + "|" + name);
        return UpcMessageId.ACCOUNT_LIST_UPDATE.with(requestId, Upc.join(names.stream()), Upc.join(withIds));
    }

    private void watch(UpcRequest request) {
        Refused.unless(!services.state().accountWatchers.contains(request.from), Status.ALREADY_WATCHING);
        request.await(accounts.names(), names -> {
            services.state().accountWatchers.add(request.from);
            request.succeed();
            request.reply(list("", names));
        });
    }

    private void stopWatching(UpcRequest request) {
        Refused.unless(services.state().accountWatchers.remove(request.from), Status.NOT_WATCHING);
        request.succeed();
    }

    private void snapshot(UpcRequest request) {
        accounts.with(
                request, request.at(1), account -> request.succeedWith(snapshot(request.at(0), account, request.from)));
    }

    /** In 1.6.2 the snapshot of an account that is logged in describes its client too. */
    private static Upc snapshot(String requestId, Account account, UpcSession viewer) {
        if (viewer.isClassic() && account.session != null) {
            return ClientWatching.snapshot(requestId, account.session, viewer);
        }
        List<String> attributes = Attribute.byScope(account.attributes.stream(), account.session == viewer);
        return UpcMessageId.CLIENT_SNAPSHOT.with(requestId, "", account.name, "", "", attributes);
    }

    private void observe(UpcRequest request) {
        UpcSession observer = request.from;
        accounts.with(request, request.at(0), account -> {
            Refused.unless(!account.observers.contains(observer), Status.ALREADY_OBSERVING);
            services.check(UpcLimit.WATCHES, observer.observedAccounts.size() + 1);
            services.memory().require(UpcMemory.LINK_BYTES + services.memory().bytesToKeep(account));
            account.observers.add(observer);
            observer.observedAccounts.add(account);
            services.state().updateUse(account);
            request.succeed();
            request.reply(UpcMessageId.ACCOUNT_OBSERVED.with(account.name));
            request.reply(snapshot("", account, observer));
        });
    }

    private void stopObserving(UpcRequest request) {
        accounts.with(request, request.at(0), account -> {
            Refused.unless(account.observers.remove(request.from), Status.NOT_OBSERVING);
            request.from.observedAccounts.remove(account);
            services.state().updateUse(account);
            request.succeed();
            request.reply(UpcMessageId.STOPPED_OBSERVING_ACCOUNT.with(account.name));
        });
    }

    public void forget(UpcSession session) {
        services.state().accountWatchers.remove(session);
        for (Account account : session.observedAccounts) {
            account.observers.remove(session);
            services.state().updateUse(account);
        }
    }
}
