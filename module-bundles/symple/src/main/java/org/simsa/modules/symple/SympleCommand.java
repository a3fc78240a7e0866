package org.simsa.modules.symple;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.simsa.api.Client;
import org.simsa.console.Command;
import org.simsa.console.Console;
import org.simsa.console.Table;
import org.simsa.forms.Json;
import org.simsa.modules.symple.peers.SymplePeer;
import org.simsa.modules.symple.session.SympleSessions;
import org.simsa.spi.AdminException;
import org.simsa.spi.settings.Values;

/** {@code symple}. */
@Component
public final class SympleCommand implements Command {
    private static final Duration DEFAULT_LIFE = Duration.ofMinutes(15);

    @Reference
    private SympleModuleAccess access;

    @Override
    public Help help() {
        return new Help(
                "symple", "ACTION [ARGUMENT...] [--json]", "Lists Symple's peers, and issues sign-on tokens.", """
                symple peers                                every peer that has signed on
                symple token USER [GROUP...] [--for TIME]   a token for that user and those groups, good for 15m
                symple revoke USER                          withdraws the user's tokens, and disconnects the user""");
    }

    @Override
    public void run(List<String> arguments, Console console) throws InterruptedException {
        if (arguments.isEmpty() || arguments.equals(List.of("peers"))) {
            console.print(access.<Table>ask(SympleCommand::peers));
        } else if (arguments.get(0).equals("token")) {
            issue(new ArrayList<>(arguments.subList(1, arguments.size())), console);
        } else if (arguments.get(0).equals("revoke") && arguments.size() == 2) {
            console.print(access.<Map<String, Object>>ask(sessions -> revoke(sessions, arguments.get(1))));
            console.audit("revoked the Symple user " + arguments.get(1));
        } else {
            throw usageError();
        }
    }

    private static Table peers(SympleSessions sessions) {
        Table table = new Table("client", "address", "name", "rooms", "transport", "host");
        for (SymplePeer peer : sessions.peers()) {
            Client client = peer.client();
            String rooms = String.join(",", peer.rooms());
            table.add(client.id(), peer.address(), peer.name(), rooms, client.transport(), client.address());
        }
        return table;
    }

    private static Map<String, Object> revoke(SympleSessions sessions, String user) {
        List<SymplePeer> peers =
                sessions.peers().stream().filter(peer -> peer.user.equals(user)).toList();
        peers.forEach(peer -> peer.client().disconnect());
        return Json.of("revoked", sessions.signOn.tokens.revoke(user), "disconnected", peers.size());
    }

    private void issue(List<String> words, Console console) throws InterruptedException {
        Duration life = takeLife(words);
        if (words.isEmpty() || words.stream().anyMatch(word -> word.startsWith("--"))) {
            throw usageError();
        }
        String user = words.get(0);
        String token = access.ask(sessions -> sessions.signOn.issue(user, words.subList(1, words.size()), life));
        console.audit("issued a Symple token to " + user);
        if (console.wantsJson()) {
            console.print(Json.of("token", token, "user", user, "seconds", life.toSeconds()));
        } else {
            console.print(token);
        }
    }

    private Duration takeLife(List<String> words) {
        int at = words.indexOf("--for");
        if (at < 0 || at == words.size() - 1) {
            return DEFAULT_LIFE;
        }
        words.remove(at);
        try {
            return Values.time("1s").apply(words.remove(at));
        } catch (IllegalArgumentException e) {
            throw new AdminException("--for takes a time of at least 1s, such as 30s, 15m or 2h.", e);
        }
    }

    @Override
    public AdminException usageError() {
        return new AdminException(
                "Usage: symple peers, symple token USER [GROUP...] [--for TIME], or symple revoke USER");
    }

    @Override
    public List<String> complete(List<String> arguments) {
        return arguments.isEmpty() ? List.of("peers", "token", "revoke") : List.of();
    }
}
