package org.simsa.modules.upc.accounts;

import java.util.LinkedHashSet;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;
import org.simsa.modules.upc.dialect.Levels;
import org.simsa.modules.upc.dispatch.UpcRequest;
import org.simsa.modules.upc.dispatch.UpcServices;
import org.simsa.modules.upc.state.Account;
import org.simsa.modules.upc.state.Attribute;
import org.simsa.modules.upc.state.UpcSession;
import org.simsa.modules.upc.wire.Refused;
import org.simsa.modules.upc.wire.Status;
import org.simsa.modules.upc.wire.Upc;
import org.simsa.modules.upc.wire.UpcMessageId;
import org.simsa.spi.Names;

/**
 * u14 and u86, and what follows when an account is removed.
 *
 * @param terminate ends a session, which includes {@link #logOff}
 */
public record UpcLogins(UpcServices services, UpcAccounts accounts, Consumer<UpcSession> terminate) {

    public UpcLogins {
        services.answer(UpcMessageId.LOGIN, 1, this::logIn);
        services.on(UpcMessageId.LOGOFF, this::logOffOnRequest);
    }

    private void logIn(UpcRequest request) {
        UpcSession client = request.from;
        Refused.unless(client.account == null, Status.ALREADY_LOGGED_IN);
        accounts.authorize(
                request,
                () -> accounts.with(request, request.at(0), account -> {
                    services.memory().require(services.memory().bytesToKeep(account));
                    if (account.session != null) {
                        terminate.accept(account.session);
                    }
                    account.session = client;
                    client.account = account;
                    services.state().updateUse(account);
                    request.succeed();
                    services.send(client, loggedIn(account, true));
                    services.send(others(client, account), loggedIn(account, false));
                }));
    }

    private static Upc loggedIn(Account account, boolean forOwner) {
        return UpcMessageId.LOGGED_IN.with(
                account.clientId(), account.name, Attribute.byScope(account.attributes.stream(), forOwner));
    }

    private Set<UpcSession> others(UpcSession client, Account account) {
        Set<UpcSession> others = client.audience(Levels.LOGINS, room -> true);
        others.addAll(account.observers);
        services.state().clientWatchers.stream()
                .filter(watcher -> !watcher.isClassic())
                .forEach(others::add);
        others.remove(client);
        return others;
    }

    private void logOffOnRequest(UpcRequest request) {
        UpcSession client = request.from;
        String name = request.at(0).isEmpty() ? client.userId() : request.at(0);
        request.answerWith(UpcMessageId.LOGOFF_RESULT, name);
        Refused.unless(!name.isEmpty(), Status.NOT_LOGGED_IN);
        Runnable logOff = () -> {
            UpcSession target = services.state()
                    .accountInUse(name)
                    .map(account -> account.session)
                    .orElseThrow(() -> new Refused(Status.NOT_LOGGED_IN));
            request.succeed();
            terminate.accept(target);
        };
        if (request.at(1).isEmpty() && Names.fold(name).equals(Names.fold(client.userId()))) {
            logOff.run();
        } else {
            accounts.authorize(request, logOff);
        }
    }

    public void logOff(UpcSession client) {
        Account account = client.account;
        if (account != null) {
            Set<UpcSession> told = others(client, account);
            told.add(client);
            services.send(told, UpcMessageId.LOGGED_OFF.with(client.id, account.name));
            client.account = null;
            account.session = null;
            services.state().updateUse(account);
        }
    }

    /** Its client, if it has one, stays connected as a guest. Completes once its attributes have left the store. */
    public CompletionStage<Void> accountRemoved(String name) {
        Set<UpcSession> told = new LinkedHashSet<>(services.state().accountWatchers);
        Optional<Account> inUse = services.state().accountInUse(name);
        inUse.ifPresent(account -> {
            if (account.session != null) {
                logOff(account.session);
            }
            told.addAll(account.observers);
            account.observers.forEach(observer -> observer.observedAccounts.remove(account));
            account.observers.clear();
            services.state().updateUse(account);
        });
        services.send(
                told,
                UpcMessageId.ACCOUNT_REMOVED.with(
                        inUse.map(account -> account.name).orElse(name)));
        return services.persistent().forgetAccount(name);
    }
}
