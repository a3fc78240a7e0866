package org.simsa.shell.gogo;

import java.util.Collections;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.apache.felix.service.command.CommandSession;
import org.apache.felix.service.command.Function;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.ServiceRegistration;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Modified;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicy;
import org.simsa.console.Command;
import org.simsa.deploy.Deployments;
import org.simsa.spi.catalogue.HostingSettings;
import org.simsa.spi.guard.ForeignFailure;
import org.simsa.spi.settings.Settings;
import org.slf4j.LoggerFactory;

/** The commands on the whiteboard. Each is offered to Gogo for as long as it is there. */
@Component(service = CommandRegistry.class, configurationPid = Settings.PID)
public final class CommandRegistry {
    static final String SCOPE = "simsa";
    /** The Gogo session's variable that holds its {@link ConsoleTerminal}. */
    static final String TERMINAL = ".simsa.link";

    private record Offer(
            Command command, String name, boolean deployed, long arrival, ServiceRegistration<Function> registration) {}

    private final BundleContext context;
    private final AtomicLong arrivals = new AtomicLong();
    private final Map<Command, Offer> offers = Collections.synchronizedMap(new IdentityHashMap<>());
    private volatile Settings settings;

    @Activate
    public CommandRegistry(BundleContext context, Map<String, Object> properties) {
        this.settings = new Settings(properties);
        this.context = context;
        add(new HelpCommand(this));
    }

    @Modified
    void settingsChanged(Map<String, Object> properties) {
        settings = new Settings(properties);
    }

    @Reference(cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC, unbind = "remove")
    void add(Command service) {
        Bundle bundle = FrameworkUtil.getBundle(service.getClass());
        boolean deployed = bundle != null && bundle.getLocation().startsWith(Deployments.LOCATION);
        try {
            offer(
                    service,
                    deployed ? new GuardedCommand(service, () -> settings.get(HostingSettings.COMMAND_TIME)) : service);
        } catch (ForeignFailure failure) {
            LoggerFactory.getLogger("org.simsa.console")
                    .warn(
                            "{} is not offered as a command: its help() {}.",
                            service.getClass().getName(),
                            failure.predicate());
        }
    }

    private void offer(Command service, Command command) {
        String name = command.help().name();
        Function function = (session, arguments) -> call(find(name).orElse(command), session, arguments);
        Map<String, String> properties = Map.of("osgi.command.scope", SCOPE, "osgi.command.function", name);
        offers.put(
                service,
                new Offer(
                        command,
                        name,
                        command instanceof GuardedCommand,
                        arrivals.incrementAndGet(),
                        context.registerService(Function.class, function, FrameworkUtil.asDictionary(properties))));
    }

    void remove(Command command) {
        Offer offer = offers.remove(command);
        if (offer != null) {
            offer.registration().unregister();
        }
    }

    @Deactivate
    void deactivate() {
        List.of(offers.keySet().toArray(new Command[0])).forEach(this::remove);
    }

    private static @Nullable Object call(Command command, CommandSession session, List<Object> arguments)
            throws InterruptedException {
        ConsoleTerminal detached = new DetachedTerminal();
        ConsoleTerminal terminal = session.get(TERMINAL) instanceof ConsoleTerminal own ? own : detached;
        CommandConsole.run(command, arguments.stream().map(String::valueOf).toList(), terminal, detached::print);
        return null;
    }

    /** The command of this name, with or without its scope. A deployed bundle's wins, so that a command which the server gains breaks none. While a bundle is replaced there are two, and the newer wins. */
    Optional<Command> find(String typed) {
        String name = typed.startsWith(SCOPE + ":") ? typed.substring(SCOPE.length() + 1) : typed;
        return offers().filter(offer -> offer.name().equalsIgnoreCase(name))
                .max(Comparator.comparing(Offer::deployed).thenComparingLong(Offer::arrival))
                .map(Offer::command);
    }

    List<String> names() {
        return offers().map(Offer::name).distinct().sorted().toList();
    }

    private Stream<Offer> offers() {
        return Stream.of(offers.values().toArray(new Offer[0]));
    }
}
