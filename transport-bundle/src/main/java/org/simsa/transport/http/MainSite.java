package org.simsa.transport.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.QueryStringDecoder;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.simsa.net.WebHandler;
import org.simsa.net.WebRequest;
import org.simsa.net.WebResponse;
import org.simsa.net.admin.ApiHandler;
import org.simsa.spi.Printable;
import org.simsa.spi.guard.ForeignFailure;
import org.simsa.transport.connection.Connection;
import org.simsa.transport.connection.Conversation;
import org.simsa.transport.simsa.ClientConversation;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What the HTTP port serves: the client protocol at {@code /simsa}, and whatever {@link WebHandler}s there are. */
public final class MainSite implements Consumer<Exchange>, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.network");

    /** What is served even when the server has all the connections that it can take. */
    private static final Set<String> MONITORING_PATHS = Set.of("/health", "/ready", "/metrics");

    /** Tells a page, before it opens a WebSocket, that this is the server and not a proxy's error. */
    private static final WebResponse PRESENT =
            new WebResponse(204, "text/plain", new byte[0], Map.of("Access-Control-Allow-Origin", "*"));

    private final List<GuardedWebHandler> handlers = new CopyOnWriteArrayList<>();

    private final List<ApiHandler> apiHandlers = new CopyOnWriteArrayList<>();
    private final SandboxedPages sandboxed;
    final ApiTurns turns = new ApiTurns();
    private final Origins origins;

    public MainSite(Origins origins, Path home) {
        this.sandboxed = new SandboxedPages(home.resolve("data/pages.key"));
        this.origins = origins;
    }

    public Conversation open(Connection connection) {
        return new HttpConversation(connection, this, MONITORING_PATHS, false);
    }

    /** Of two with the same path, the later one answers. Not for the router thread. */
    public void add(WebHandler handler) {
        try {
            handlers.add(new GuardedWebHandler(handler));
        } catch (ForeignFailure failure) {
            String type = handler.getClass().getName();
            LOG.error("The web handler {} serves nothing: path {}", type, failure.predicate(), failure);
        }
    }

    public void remove(WebHandler handler) {
        handlers.stream().filter(each -> each.guards(handler)).findFirst().ifPresent(gone -> {
            handlers.remove(gone);
            gone.close();
        });
    }

    /** The list itself, which any thread may change. */
    public List<ApiHandler> apiHandlers() {
        return apiHandlers;
    }

    /** Null unless the request is for an API. */
    ApiHandler.@Nullable BodyLimit bodyLimit(HttpRequest request) {
        String path;
        try {
            path = new QueryStringDecoder(RequestRules.originForm(request.uri())).path();
        } catch (IllegalArgumentException badEscape) {
            return null;
        }
        return apiFor(path)
                .map(api -> api.bodyLimit(
                        request.method().name(), path, request.headers().get("authorization", "")))
                .orElse(null);
    }

    private Optional<ApiHandler> apiFor(String path) {
        return apiHandlers.stream().filter(api -> api.covers(path)).findFirst();
    }

    private static void serve(ApiHandler api, Exchange exchange) {
        WebRequest request = exchange.request();
        BiConsumer<WebResponse, Throwable> answer = (response, failure) -> {
            if (failure != null) {
                LOG.error("Failed to answer {}", Printable.of(request.path()), failure);
            }
            exchange.respond(failure == null ? response : ForeignResponses.failure());
        };
        api.handle(request, exchange.body())
                .whenCompleteAsync(answer, exchange.connection().network().thread());
    }

    @Override
    public void accept(Exchange exchange) {
        Optional<ApiHandler> api = apiFor(exchange.request().path());
        if (api.isPresent()) {
            serve(api.get(), exchange);
            return;
        }
        boolean hasTicket = sandboxed.admit(exchange);
        if (exchange.isOver()) {
            return;
        }
        WebRequest request = exchange.request();
        if (request.path().equals("/simsa")) {
            if (request.method().equals("HEAD") && !exchange.wantsWebSocket()) {
                exchange.respond(PRESENT);
            } else if ((hasTicket && Origins.admitsHostOf(exchange)) || !origins.refuse(exchange)) {
                exchange.upgrade(connection -> new ClientConversation(connection, true));
            }
        } else if (!request.method().equals("GET") && !request.method().equals("HEAD")) {
            byte[] text = "Only GET and HEAD are served here.\n".getBytes(UTF_8);
            exchange.respond(new WebResponse(405, "text/plain", text, Map.of("Allow", "GET, HEAD")));
        } else {
            handlers.stream()
                    .filter(candidate -> candidate.covers(request.path()))
                    .reduce((earlier, later) -> earlier.path.length() > later.path.length() ? earlier : later)
                    .ifPresentOrElse(
                            handler -> handler.serve(exchange),
                            () -> exchange.respond(WebResponse.text(404, "There is nothing at this address.\n")));
        }
    }

    @Override
    public void close() {
        handlers.forEach(GuardedWebHandler::close);
    }
}
