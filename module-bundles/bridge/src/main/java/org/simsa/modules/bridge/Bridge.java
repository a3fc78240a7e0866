package org.simsa.modules.bridge;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Client;
import org.simsa.api.Message;
import org.simsa.api.ModuleContext;
import org.simsa.api.SimsaModule;
import org.simsa.spi.Names;

/** Gives each local client a connection of its own to the far module, so that module sees them apart. */
final class Bridge implements SimsaModule {
    /** Each costs two threads and a socket. */
    private static final int MOST_CLIENTS = 500;

    /** Ends the name of a client that has crossed a bridge. No bridge takes such a client, so none can form a loop. */
    private static final Pattern CROSSED = Pattern.compile(".*~\\d+~");

    private final Map<Client, BridgedClient> bridgedClients = new HashMap<>();
    private final String setting;
    private final BridgeMemory memory;
    private @Nullable Function<Client, BridgedClient> bridgedFor;

    Bridge(String setting, BridgeMemory memory) {
        this.memory = memory;
        this.setting = setting;
    }

    @Override
    public void onStart(ModuleContext context) {
        BridgeTarget target = BridgeTarget.parse(setting);
        bridgedFor = client -> new BridgedClient(target, client, farName(client), context.log(), memory);
        context.clients().forEach(this::onJoin);
    }

    @Override
    public void onJoin(Client client) {
        if (CROSSED.matcher(client.name()).matches() || bridgedClients.size() == MOST_CLIENTS) {
            client.disconnect();
            return;
        }
        BridgedClient bridged = requireNonNull(bridgedFor).apply(client);
        if (bridged.start()) {
            bridgedClients.put(client, bridged);
        } else {
            client.disconnect();
        }
    }

    /** The id keeps it apart from the far server's own clients, and from others here that share its name. */
    private static String farName(Client client) {
        return Names.withSuffix(client.name(), "~" + client.id() + "~");
    }

    @Override
    public void onMessage(Client from, Message message) {
        BridgedClient bridged = bridgedClients.get(from);
        if (bridged != null && !bridged.offer(message)) {
            throw new FarServerIsBehind();
        }
    }

    @Override
    public void onLeave(Client client) {
        Optional.ofNullable(bridgedClients.remove(client)).ifPresent(BridgedClient::finish);
    }

    @Override
    public void onStop() {
        bridgedClients.values().forEach(BridgedClient::finish);
        bridgedClients.clear();
    }

    /** Its name is what the sender is told. */
    private static final class FarServerIsBehind extends RuntimeException {
        private static final long serialVersionUID = 1L;
    }
}
