package org.simsa.playground;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.simsa.forms.Json;
import org.simsa.net.WebHandler;
import org.simsa.net.WebRequest;
import org.simsa.net.WebResponse;
import org.simsa.spi.admin.Administration;
import org.simsa.spi.admin.ClientStatus;
import org.simsa.spi.admin.ModuleStatus;

/** {@code /modules.json}: the running modules, with what {@code WHEREIS} cannot say: pages, and who is in a chat. */
@Component
public final class ModuleList implements WebHandler {
    private static final int MOST_PEOPLE = 200;
    private static final long FRESH_NANOS = Duration.ofMillis(250).toNanos();

    private final ModulePages pages;
    private final Administration administration;

    private @Nullable WebResponse latest;
    private long madeAt;

    @Activate
    public ModuleList(@Reference ModulePages pages, @Reference Administration administration) {
        this.pages = pages;
        this.administration = administration;
    }

    @Override
    public String path() {
        return "/modules.json";
    }

    /** A whole class polls this, and shares each answer, since making one takes the router's time. */
    @Override
    public synchronized WebResponse handle(WebRequest request) {
        if (latest == null || System.nanoTime() - madeAt > FRESH_NANOS) {
            latest = new WebResponse(200, "application/json", list(), Map.of("Cache-Control", "no-store"));
            madeAt = System.nanoTime();
        }
        return latest;
    }

    private byte[] list() {
        List<ModuleStatus> modules = administration.modules().stream()
                .filter(module -> module.mid() != 0)
                .toList();
        Map<Integer, List<ClientStatus>> people =
                modules.stream().anyMatch(module -> isChat(module) && module.clients() > 0)
                        ? administration.clients().stream().collect(Collectors.groupingBy(ClientStatus::mid))
                        : Map.of();
        Set<String> typed = administration.states().typed();
        List<Map<String, Object>> rows = modules.stream()
                .map(module -> describe(module, typed.contains(module.name()), people))
                .toList();
        return Json.write(rows).getBytes(UTF_8);
    }

    private static boolean isChat(ModuleStatus module) {
        return module.type().equalsIgnoreCase("CHAT");
    }

    private Map<String, Object> describe(ModuleStatus module, boolean typed, Map<Integer, List<ClientStatus>> clients) {
        List<ClientStatus> people = isChat(module) ? clients.getOrDefault(module.mid(), List.of()) : List.of();
        Map<String, Object> row = Json.of("mid", module.mid(), "name", module.name(), "type", module.type());
        row.putAll(Json.of("hosted", module.hosted(), "typed", typed, "clients", module.clients()));
        row.put("page", pages.addressOf(module).orElse(null));
        Stream<ClientStatus> shown = people.stream().limit(MOST_PEOPLE);
        row.put(
                "people",
                shown.map(person -> Json.of("id", person.id(), "name", person.name()))
                        .toList());
        return row;
    }
}
