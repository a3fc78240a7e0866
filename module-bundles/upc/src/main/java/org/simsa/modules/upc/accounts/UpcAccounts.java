package org.simsa.modules.upc.accounts;

import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;
import org.simsa.modules.upc.dispatch.UpcRequest;
import org.simsa.modules.upc.dispatch.UpcServices;
import org.simsa.modules.upc.state.Account;
import org.simsa.modules.upc.state.UpcLimit;
import org.simsa.modules.upc.wire.Refused;
import org.simsa.modules.upc.wire.Status;
import org.simsa.modules.upc.wire.UpcMessageId;
import org.simsa.spi.Names;
import org.simsa.store.Accounts;
import org.simsa.store.Accounts.Outcome;

/** Finds accounts, and creates, changes and removes them. */
public record UpcAccounts(UpcServices services, Accounts service) {
    public static final String REALM = "upc";

    public UpcAccounts {
        services.answer(UpcMessageId.CREATE_ACCOUNT, 1, this::create);
        services.answer(UpcMessageId.REMOVE_ACCOUNT, 1, this::remove);
        services.answer(UpcMessageId.CHANGE_ACCOUNT_PASSWORD, 1, this::changePassword);
    }

    /** The name as it was registered. One with a pipe, made at the console, could not be put in a list. */
    public CompletionStage<Optional<String>> find(String name) {
        return service.find(REALM, name).thenApply(found -> found.filter(UpcAccounts::fitsInList));
    }

    public CompletionStage<List<String>> names() {
        return service.list(REALM)
                .thenApply(
                        names -> names.stream().filter(UpcAccounts::fitsInList).toList());
    }

    private static boolean fitsInList(String name) {
        return !name.contains("|");
    }

    /** The account with this registered name. Use it at once: it stays in memory only while logged in or observed. */
    public Account open(String name) {
        return services.state()
                .accountInUse(name)
                .orElseGet(() -> services.persistent().loadAccount(name));
    }

    /** Goes on with the account, or refuses the request if there is none. */
    public void with(UpcRequest request, String name, Consumer<Account> next) {
        Consumer<Optional<String>> whenFound =
                found -> next.accept(open(found.orElseThrow(() -> new Refused(Status.ACCOUNT_NOT_FOUND))));
        services.state().accountInUse(name).ifPresentOrElse(next, () -> request.await(find(name), whenFound));
    }

    /** Goes on if the request's first two arguments are an account's name and its password. */
    void authorize(UpcRequest request, Runnable next) {
        request.await(service.checkPassword(REALM, request.at(0), request.at(1), request.from.address()), outcome -> {
            require(outcome);
            next.run();
        });
    }

    private void create(UpcRequest request) {
        String name = request.at(0);

        Names.problemWithName(name).ifPresent(problem -> {
            throw new Refused("A user id " + problem + ".");
        });
        Refused.unless(fitsInList(name), "A user id cannot hold a |.");
        checkNewPassword(request.at(1));
        services.check(UpcLimit.ACCOUNTS_CREATED, request.from.accountsCreated + 1);
        CompletionStage<Outcome> creation = service.create(REALM, name, request.at(1), request.from.address());
        // Apart from the answer, since this must happen even if the client has gone by then.
        CompletableFuture<Outcome> announced = new CompletableFuture<>();
        services.context().whenDone(creation, (outcome, failure) -> {
            if (failure != null) {
                announced.completeExceptionally(failure);
                return;
            }
            announced.complete(outcome);
            if (outcome == Outcome.OK) {
                request.from.accountsCreated++;
                services.send(services.state().accountWatchers, UpcMessageId.ACCOUNT_ADDED.with(name));
            }
        });
        request.await(announced, outcome -> conclude(request, outcome));
    }

    private static void conclude(UpcRequest request, Outcome outcome) {
        require(outcome);
        request.succeed();
    }

    /** The rest happens when the service reports the removal, as it does for one made at the console. */
    private void remove(UpcRequest request) {
        String name = request.at(0);
        authorize(request, () -> request.await(service.remove(REALM, name), outcome -> conclude(request, outcome)));
    }

    private void changePassword(UpcRequest request) {
        String name = request.at(0);

        checkNewPassword(request.at(2));
        request.await(
                service.changePassword(REALM, name, request.at(1), request.at(2), request.from.address()), outcome -> {
                    conclude(request, outcome);
                    services.state()
                            .accountInUse(name)
                            .map(account -> account.session)
                            .ifPresent(session -> services.send(session, UpcMessageId.ACCOUNT_PASSWORD_CHANGED.with()));
                });
    }

    private static void checkNewPassword(String password) {
        Refused.unless(
                !password.isEmpty() && password.length() <= Accounts.MAX_PASSWORD_LENGTH,
                "A password must have 1 to " + Accounts.MAX_PASSWORD_LENGTH + " characters.");
    }

    private static void require(Outcome outcome) {
        Refused.unless(outcome != Outcome.WRONG_PASSWORD, Status.AUTHORIZATION_FAILED);
        Refused.unless(outcome != Outcome.NO_SUCH_ACCOUNT, Status.ACCOUNT_NOT_FOUND);
        Refused.unless(outcome != Outcome.NAME_TAKEN, Status.ACCOUNT_EXISTS);
        Refused.unless(outcome != Outcome.REALM_FULL, "The server has all the accounts it allows.");
        Refused.unless(outcome == Outcome.OK, "Too many attempts came from this address; wait a minute.");
    }
}
