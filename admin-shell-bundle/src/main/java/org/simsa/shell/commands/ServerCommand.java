package org.simsa.shell.commands;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.simsa.console.Command;
import org.simsa.console.Console;
import org.simsa.console.Table;
import org.simsa.spi.AdminException;
import org.simsa.spi.Names;
import org.simsa.spi.admin.Administration;
import org.simsa.spi.admin.ChildModules;
import org.simsa.spi.admin.ClientStatus;
import org.simsa.spi.admin.ClusterAdministration;
import org.simsa.spi.admin.ModuleStatus;

/** A command over the core's {@link Administration}. It finds the module or client that the operator means. */
abstract class ServerCommand implements Command {
    /** The reference server named its modules by their class, such as {@code Modules.SmartChat}. */
    private static final Pattern LEGACY_PREFIX = Pattern.compile("(?i)^Modules\\.");

    @Reference
    Administration administration;

    @Reference(cardinality = ReferenceCardinality.OPTIONAL)
    volatile @Nullable ChildModules pushed;

    private final Help help;

    ServerCommand(Help help) {
        this.help = help;
    }

    @Override
    public final Help help() {
        return help;
    }

    static OptionalInt number(String word) {
        return word.matches("\\d{1,9}") ? OptionalInt.of(Integer.parseInt(word)) : OptionalInt.empty();
    }

    static boolean sameName(String one, String other) {
        return Names.fold(one).equals(Names.fold(other));
    }

    /** By MID, or else by name, or else by legacy name. One that runs comes before one that does not. */
    Optional<ModuleStatus> findModule(String word) {
        List<ModuleStatus> modules = administration.modules();
        String bare = LEGACY_PREFIX.matcher(word).replaceFirst("");
        return Stream.<Predicate<ModuleStatus>>of(
                        module -> module.mid() != 0
                                && module.mid() == number(word).orElse(0),
                        module -> sameName(module.name(), word),
                        module -> sameName(module.name(), bare))
                .flatMap(matches -> modules.stream().filter(matches))
                .findFirst();
    }

    /** A module that has a MID. */
    ModuleStatus runningModule(String word) {
        ModuleStatus module = findModule(word)
                .orElseThrow(() -> new AdminException("There is no module '" + word + "'. 'modules' lists them."));
        if (module.mid() == 0) {
            throw new AdminException(module.name() + " is not running. 'load " + module.name() + "' starts it.");
        }
        return module;
    }

    /** The pushed module of this name or MID, running or not. */
    Optional<ChildModules.Child> findPushed(String word) {
        String name = findModule(word).map(ModuleStatus::name).orElse(word);
        return Optional.ofNullable(pushed).flatMap(modules -> modules.named(name));
    }

    /** Waits for what a pushed module's JVM answers. */
    static <T> T await(Supplier<CompletableFuture<T>> question) {
        try {
            return CompletableFuture.allOf().thenCompose(now -> question.get()).join();
        } catch (CompletionException failure) {
            throw new AdminException(
                    String.valueOf(requireNonNull(failure.getCause()).getMessage()), failure);
        }
    }

    /** For a command that only a host can answer. Pushed modules have been looked for already. */
    static void requireHosted(ModuleStatus module) {
        if (!module.hosted()) {
            throw new AdminException(
                    module.name() + " runs in a program of its own, which does not show its state to this server.");
        }
    }

    /** The client with this id, or else all those with this name. */
    List<ClientStatus> findClients(String word) {
        List<ClientStatus> clients = administration.clients();
        int id = number(word).orElse(0);
        List<ClientStatus> byId =
                clients.stream().filter(client -> client.id() == id).toList();
        return byId.isEmpty()
                ? clients.stream()
                        .filter(client -> sameName(client.name(), word))
                        .toList()
                : byId;
    }

    /** As {@link #findClients}, but there must be one. */
    List<ClientStatus> clients(String word) {
        List<ClientStatus> found = findClients(word);
        if (found.isEmpty()) {
            throw new AdminException("There is no client '" + word + "'. 'clients' lists them.");
        }
        return found;
    }

    /** For a command whose arguments start with a module, the names of those that have a MID. */
    @Override
    public List<String> complete(List<String> arguments) {
        return arguments.isEmpty() && help.arguments().contains("MODULE")
                ? administration.modules().stream()
                        .filter(module -> module.mid() != 0)
                        .map(ModuleStatus::name)
                        .toList()
                : List.of();
    }

    ClusterAdministration cluster() {
        return administration
                .cluster()
                .orElseThrow(() -> new AdminException(
                        "This server is not in a cluster; the setting cluster.members makes it a node of one."));
    }

    /** In a cluster, adds the node of whatever each row's first cell numbers. */
    Table withNodes(Table table, Function<ClusterAdministration, Map<Integer, String>> nodes) {
        return administration
                .cluster()
                .map(nodes)
                .map(byNumber -> table.with("node", row -> byNumber.getOrDefault(row.get(0), "")))
                .orElse(table);
    }

    List<String> clientIds() {
        return administration.clients().stream()
                .map(client -> String.valueOf(client.id()))
                .toList();
    }

    void print(List<ClientStatus> clients, Console console) {
        Table table = new Table("id", "name", "mid", "module", "transport", "address", "connected", "sent");
        for (ClientStatus client : clients) {
            Object connected = console.wantsJson()
                    ? client.since()
                    : Amounts.time(Duration.between(client.since(), Instant.now()));
            table.add(
                    client.id(),
                    client.name(),
                    client.mid(),
                    client.module(),
                    client.transport(),
                    client.address(),
                    connected,
                    client.sent());
        }
        console.print(withNodes(table, ClusterAdministration::nodesOfClients));
    }
}
