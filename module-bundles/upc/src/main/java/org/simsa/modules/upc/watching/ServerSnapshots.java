package org.simsa.modules.upc.watching;

import java.util.stream.Stream;
import org.simsa.modules.upc.dispatch.UpcRequest;
import org.simsa.modules.upc.dispatch.UpcServices;
import org.simsa.modules.upc.wire.Upc;
import org.simsa.modules.upc.wire.UpcMessageId;
import org.simsa.spi.RunningModules;

/** The snapshots of the server itself. They tell only what any client can learn from WHEREIS and the metrics. */
public record ServerSnapshots(UpcServices services, RunningModules modules) {

    public ServerSnapshots {
        services.on(UpcMessageId.GET_SERVERMODULELIST_SNAPSHOT, this::listModules);
        services.answer(UpcMessageId.GET_UPC_STATS_SNAPSHOT, 1, this::count);
        // These are Union's clustering and its gateways' lifetime figures, of which there are none here.
        services.on(
                UpcMessageId.GET_NODELIST_SNAPSHOT,
                request -> request.reply(UpcMessageId.NODELIST_SNAPSHOT.with(request.at(0), "")));
        services.on(
                UpcMessageId.GET_GATEWAYS_SNAPSHOT,
                request -> request.reply(UpcMessageId.GATEWAYS_SNAPSHOT.with(request.at(0))));
    }

    private void listModules(UpcRequest request) {
        Stream<String> entries = modules.names().stream()
                .filter(name ->
                        !name.contains("|") && !name.equals(services.context().name()))
                .map(name -> name + "|class|" + name);
        request.reply(UpcMessageId.SERVERMODULELIST_SNAPSHOT.with(request.at(0), Upc.join(entries)));
    }

    private void count(UpcRequest request) {
        int waiting = services.state()
                .clients()
                .mapToInt(client -> client.backlog.size())
                .sum();
        request.succeedWith(UpcMessageId.UPC_STATS_SNAPSHOT.with(
                request.at(0), services.dispatcher().handled(), waiting, 0));
    }
}
