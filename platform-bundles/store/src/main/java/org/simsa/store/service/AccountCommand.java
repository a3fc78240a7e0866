package org.simsa.store.service;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ExecutionException;
import org.simsa.console.Command;
import org.simsa.console.Console;
import org.simsa.console.Table;
import org.simsa.spi.AdminException;
import org.simsa.store.Accounts;
import org.simsa.store.Accounts.Outcome;

/** {@code account}. */
record AccountCommand(Accounts accounts) implements Command {

    @Override
    public Help help() {
        return new Help(
                "account",
                "ACTION [REALM [NAME]] [--json]",
                "Lists, adds or removes accounts, or sets a password.",
                """
                account list [REALM]
                account add REALM NAME
                account password REALM NAME
                account remove REALM NAME
                The realm is mq for MQServer and upc for UPC. A password is asked for, or read from standard input.""");
    }

    @Override
    public void run(List<String> arguments, Console console) throws InterruptedException {
        String action = arguments.isEmpty() ? "list" : arguments.get(0);
        if (action.equals("list")) {
            requireArguments(arguments, 0, 2);
            Table table = new Table("realm", "name");
            for (String realm : arguments.size() == 2 ? arguments.subList(1, 2) : outcomeOf(accounts.realms())) {
                outcomeOf(accounts.list(realm)).forEach(name -> table.add(realm, name));
            }
            console.print(table);
            return;
        }
        if (arguments.size() != 3) {
            throw usageError();
        }
        String realm = arguments.get(1);
        String name = arguments.get(2);
        String account = name + " in the realm " + realm;
        String prompt = "Password for " + name + ": ";
        String done = switch (action) {
            case "add" ->
                require(accounts.create(realm, name, console.readSecret(prompt), ""), account, "Account added");
            case "password" ->
                require(accounts.setPassword(realm, name, console.readSecret(prompt)), account, "Password set");
            case "remove" -> require(accounts.remove(realm, name), account, "Account removed");
            default -> throw usageError();
        };
        console.audit("ran account " + action + " for " + account);
        console.print(done + ": " + account);
    }

    @Override
    public AdminException usageError() {
        return new AdminException("Usage: account list [REALM], or account add|password|remove REALM NAME");
    }

    private static String require(CompletionStage<Outcome> change, String account, String done)
            throws InterruptedException {
        return switch (outcomeOf(change)) {
            case OK -> done;
            case NAME_TAKEN -> throw new AdminException("There is already an account " + account + ".");
            case NO_SUCH_ACCOUNT -> throw new AdminException("There is no account " + account + ".");
            case REALM_FULL ->
                throw new AdminException("A realm holds at most " + Accounts.MAX_ACCOUNTS_IN_REALM + " accounts.");
            case WRONG_PASSWORD, THROTTLED -> throw new AdminException("The accounts are busy; try again.");
        };
    }

    private static <T> T outcomeOf(CompletionStage<T> work) throws InterruptedException {
        try {
            return work.toCompletableFuture().get();
        } catch (ExecutionException e) {
            throw new AdminException(String.valueOf(requireNonNull(e.getCause()).getMessage()), e);
        }
    }

    @Override
    public List<String> complete(List<String> arguments) {
        return switch (arguments.size()) {
            case 0 -> List.of("list", "add", "password", "remove");
            case 1 -> List.of("mq", "upc");
            default -> List.of();
        };
    }
}
