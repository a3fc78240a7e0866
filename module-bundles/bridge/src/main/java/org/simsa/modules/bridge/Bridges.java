package org.simsa.modules.bridge;

import static java.util.Objects.requireNonNull;

import java.util.Dictionary;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.osgi.framework.BundleContext;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.ServiceRegistration;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ConfigurationPolicy;
import org.osgi.service.component.annotations.Modified;
import org.simsa.api.ModuleInfo;
import org.simsa.api.SimsaModule;
import org.simsa.spi.Names;
import org.simsa.spi.settings.Setting;
import org.simsa.spi.settings.Settings;

/** Registers a {@link Bridge} for each {@code module.NAME.bridge} setting, and follows the settings as they change. */
@Component(
        service = {},
        configurationPid = Settings.PID,
        configurationPolicy = ConfigurationPolicy.REQUIRE)
public final class Bridges {
    private static final Pattern KEY = Pattern.compile("(?i)module\\.(.+)\\.bridge");

    private record Wanted(String name, String type, String target) {}

    private final Map<Wanted, List<ServiceRegistration<?>>> registered = new HashMap<>();
    private final BridgeMemory memory = new BridgeMemory();
    private final BundleContext context;

    @Activate
    public Bridges(BundleContext context, Map<String, Object> settings) {
        this.context = context;
        String help = "The module on another server that this one stands for.";
        context.registerService(Setting.class, Setting.of("module.*.bridge", "", Bridges::checkedTarget, help), null);
        follow(settings);
    }

    private static String checkedTarget(String text) {
        try {
            if (!text.isEmpty()) {
                BridgeTarget.parse(text);
            }
            return text;
        } catch (IllegalArgumentException wrong) {
            throw new IllegalArgumentException("HOST:PORT/MODULE or tls://HOST:PORT/MODULE", wrong);
        }
    }

    private static String checkedType(String text) {
        Names.problemWithType(text).ifPresent(problem -> {
            throw new IllegalArgumentException("a module's type, which " + problem);
        });
        return text;
    }

    @Modified
    synchronized void follow(Map<String, Object> properties) {
        Settings settings = new Settings(properties);
        Set<Wanted> wanted = properties.keySet().stream()
                .map(KEY::matcher)
                .filter(Matcher::matches)
                .map(key -> key.group(1))
                .map(name -> new Wanted(
                        name,
                        settings.ofModule(name, "type").orElse("BRIDGE"),
                        settings.ofModule(name, "bridge").orElse("")))
                .filter(bridge -> !bridge.target().isBlank())
                .collect(Collectors.toSet());
        for (Wanted old : Set.copyOf(registered.keySet())) {
            if (!wanted.contains(old)) {
                requireNonNull(registered.remove(old)).forEach(ServiceRegistration::unregister);
            }
        }
        wanted.forEach(bridge -> registered.computeIfAbsent(bridge, this::register));
    }

    private List<ServiceRegistration<?>> register(Wanted bridge) {
        Setting<String> type =
                Setting.of("module." + bridge.name() + ".type", "BRIDGE", Bridges::checkedType, "The bridge's type.");
        Dictionary<String, String> info = FrameworkUtil.asDictionary(
                Map.of(ModuleInfo.PREFIX_ + "name", bridge.name(), ModuleInfo.PREFIX_ + "type", bridge.type()));
        return List.of(
                context.registerService(Setting.class, type, null),
                context.registerService(SimsaModule.class, new Bridge(bridge.target(), memory), info));
    }
}
