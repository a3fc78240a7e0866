package org.simsa.playground;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferencePolicy;
import org.simsa.net.WebHandler;
import org.simsa.net.WebRequest;
import org.simsa.net.WebResponse;
import org.simsa.net.admin.UntrustedPages;
import org.simsa.spi.admin.Administration;
import org.simsa.spi.admin.ClientStatus;
import org.simsa.spi.admin.ModuleStatus;

/** {@code /modules.json}: the running modules, with what {@code WHEREIS} cannot say: pages, and who is in a chat. */
@Component
public final class ModuleList implements WebHandler {
    private static final int MOST_PEOPLE = 200;
    private static final long FRESH_NANOS = Duration.ofMillis(250).toNanos();

    private final BundleContext context;
    private final Administration administration;

    @Reference(policy = ReferencePolicy.DYNAMIC)
    private final List<UntrustedPages> untrusted = new CopyOnWriteArrayList<>();

    private @Nullable WebResponse latest;
    private long madeAt;

    @Activate
    public ModuleList(BundleContext context, @Reference Administration administration) {
        this.context = context;
        this.administration = administration;
    }

    @Override
    public String path() {
        return "/modules.json";
    }

    /** A whole class polls this, and shares each answer, since making one takes the router's time. */
    @Override
    public synchronized WebResponse handle(WebRequest request) throws IOException {
        if (latest == null || System.nanoTime() - madeAt > FRESH_NANOS) {
            latest = new WebResponse(200, "application/json", list(), Map.of("Cache-Control", "no-store"));
            madeAt = System.nanoTime();
        }
        return latest;
    }

    private byte[] list() throws IOException {
        List<ModuleStatus> modules = administration.modules().stream()
                .filter(module -> module.mid() != 0)
                .toList();
        Map<Integer, List<ClientStatus>> people =
                modules.stream().anyMatch(module -> isChat(module) && module.clients() > 0)
                        ? administration.clients().stream().collect(Collectors.groupingBy(ClientStatus::mid))
                        : Map.of();
        Set<String> typed = administration.states().typed();
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (JsonGenerator json = new JsonFactory().createGenerator(bytes)) {
            json.writeStartArray();
            for (ModuleStatus module : modules) {
                write(
                        json,
                        module,
                        typed.contains(module.name()),
                        isChat(module) ? people.getOrDefault(module.mid(), List.of()) : List.of());
            }
            json.writeEndArray();
        }
        return bytes.toByteArray();
    }

    private static boolean isChat(ModuleStatus module) {
        return module.type().equalsIgnoreCase("CHAT");
    }

    private void write(JsonGenerator json, ModuleStatus module, boolean typed, List<ClientStatus> people)
            throws IOException {
        json.writeStartObject();
        json.writeNumberField("mid", module.mid());
        json.writeStringField("name", module.name());
        json.writeStringField("type", module.type());
        json.writeBooleanField("hosted", module.hosted());
        json.writeBooleanField("typed", typed);
        json.writeNumberField("clients", module.clients());
        json.writeStringField(
                "page", ModulePages.addressOf(module, context, untrusted).orElse(null));
        json.writeArrayFieldStart("people");
        for (ClientStatus person : people.subList(0, Math.min(people.size(), MOST_PEOPLE))) {
            json.writeStartObject();
            json.writeNumberField("id", person.id());
            json.writeStringField("name", person.name());
            json.writeEndObject();
        }
        json.writeEndArray();
        json.writeEndObject();
    }
}
