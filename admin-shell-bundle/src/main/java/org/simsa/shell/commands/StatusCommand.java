package org.simsa.shell.commands;

import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.simsa.console.Command;
import org.simsa.console.Console;
import org.simsa.net.admin.Listeners;
import org.simsa.shell.lifecycle.Consoles;
import org.simsa.spi.admin.Administration;
import org.simsa.spi.admin.MessageCounts;
import org.simsa.spi.admin.ModuleStatus;
import org.simsa.spi.settings.Settings;

/** {@code status}. */
@Component
public final class StatusCommand implements Command {
    private final BundleContext context;
    private final Administration administration;
    private final Listeners listeners;
    private final MessageRates rates;

    @Activate
    public StatusCommand(
            BundleContext context, @Reference Administration administration, @Reference Listeners listeners) {
        this.context = context;
        this.administration = administration;
        this.listeners = listeners;
        rates = new MessageRates(administration);
    }

    @Deactivate
    void deactivate() {
        rates.close();
    }

    @Override
    public Help help() {
        return new Help(
                "status",
                "[--json]",
                "Shows the version, uptime, ports, connections, message rates and memory.",
                "Rates cover about the last ten seconds.");
    }

    @Override
    public void run(List<String> arguments, Console console) {
        requireArguments(arguments, 0, 0);
        boolean json = console.wantsJson();
        Duration uptime = Duration.ofMillis(ManagementFactory.getRuntimeMXBean().getUptime());
        List<ModuleStatus> modules = administration.modules();
        List<Listeners.Port> ports = listeners.ports();
        Map<String, Object> fields = new LinkedHashMap<>();
        fields.put("version", context.getProperty("simsa.version"));
        fields.put("java", Runtime.version().toString());
        fields.put("pid", ProcessHandle.current().pid());
        fields.put("home", context.getProperty(Settings.HOME_PROPERTY));
        fields.put(json ? "uptimeSeconds" : "uptime", json ? uptime.toSeconds() : Amounts.time(uptime));
        for (Listeners.Port port : ports) {
            fields.put(port.name() + "Port", json ? port.port() : describe(port));
        }
        int consolePort =
                context.getService(context.getServiceReference(Consoles.class)).port();
        fields.put("consolePort", json ? consolePort : "127.0.0.1:" + consolePort);
        fields.put(
                "connections",
                ports.stream().mapToInt(Listeners.Port::connections).sum());
        fields.put(
                "modules", modules.stream().filter(module -> module.mid() != 0).count());
        fields.put("clients", modules.stream().mapToInt(ModuleStatus::clients).sum());
        addTraffic(fields, json);
        addMemory(fields, json);
        console.print(fields);
    }

    private static String describe(Listeners.Port port) {
        if (!port.problem().isEmpty()) {
            return "not listening: " + port.problem();
        }
        String host = port.address().contains(":") ? "[" + port.address() + "]" : port.address();
        return host + ":" + port.port() + (port.tls() ? ", TLS, " : ", ")
                + Amounts.count(port.connections(), "connection");
    }

    private void addTraffic(Map<String, Object> fields, boolean json) {
        MessageCounts traffic = administration.traffic();
        MessageRates.Rates now = rates.upTo(traffic);
        if (json) {
            fields.put("messagesIn", traffic.received());
            fields.put("messagesOut", traffic.delivered());
            fields.put("messagesInPerSecond", now.received());
            fields.put("messagesOutPerSecond", now.delivered());
        } else {
            fields.put("messagesIn", String.format(Locale.ROOT, "%d (%.1f/s)", traffic.received(), now.received()));
            fields.put("messagesOut", String.format(Locale.ROOT, "%d (%.1f/s)", traffic.delivered(), now.delivered()));
        }
    }

    private void addMemory(Map<String, Object> fields, boolean json) {
        Runtime runtime = Runtime.getRuntime();
        long used = runtime.totalMemory() - runtime.freeMemory();
        if (json) {
            fields.put("heapBytes", used);
            fields.put("heapLimitBytes", runtime.maxMemory());
            fields.put("bufferedBytes", listeners.bufferedBytes());
        } else {
            fields.put(
                    "memory",
                    Amounts.bytes(used) + " of " + Amounts.bytes(runtime.maxMemory()) + " heap, "
                            + Amounts.bytes(listeners.bufferedBytes()) + " in buffers");
        }
    }
}
