package org.simsa.shell.gogo;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.felix.service.command.CommandSession;
import org.apache.felix.service.command.Function;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.ServiceRegistration;
import org.osgi.framework.wiring.FrameworkWiring;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.simsa.deploy.Deployments;
import org.simsa.spi.AdminException;
import org.simsa.spi.Printable;

/**
 * Stands in front of Gogo's commands that change a bundle. What they ask of a deployed bundle goes to its {@link
 * DeployedBundle}, and the rest goes on to Gogo's own.
 */
@Component(service = {})
public final class BundleCommands {
    static final String SCOPE = "deploy";

    private static final List<String> NAMES = List.of("install", "refresh", "start", "stop", "uninstall", "update");

    private final BundleContext context;
    private final Deployments deployments;
    private final List<ServiceRegistration<Function>> registrations = new ArrayList<>();

    @Activate
    public BundleCommands(BundleContext context, @Reference Deployments deployments) {
        this.context = context;
        this.deployments = deployments;
        for (String name : NAMES) {
            Function function = (session, arguments) -> run(name, session, arguments);
            Map<String, String> properties = Map.of("osgi.command.scope", SCOPE, "osgi.command.function", name);
            registrations.add(
                    context.registerService(Function.class, function, FrameworkUtil.asDictionary(properties)));
        }
    }

    @Deactivate
    void deactivate() {
        registrations.forEach(ServiceRegistration::unregister);
    }

    private @Nullable Object run(String name, CommandSession session, List<Object> given) throws Exception {
        List<Object> arguments = given.stream()
                .<Object>flatMap(each -> each instanceof List<?> list ? list.stream() : Stream.of(each))
                .toList();
        ConsoleTerminal output = new DetachedTerminal();
        if (name.equals("update")) {
            return update(session, arguments, output);
        }
        if (name.equals("install")) {
            return install(session, arguments);
        }
        if (arguments.isEmpty()) {
            if (!name.equals("refresh")) {
                throw new AdminException("Usage: " + name + " BUNDLE... 'lb' lists the bundles.");
            }
            refreshPlatform();
            output.print("Refreshed. The bundles in deploy/ follow their libraries by themselves.");
            return null;
        }
        List<DeployedBundle> deployed = new ArrayList<>();
        List<Object> others = new ArrayList<>();
        for (Object argument : arguments) {
            deployedBundle(argument).ifPresentOrElse(deployed::add, () -> others.add(argument));
        }
        for (DeployedBundle bundle : deployed) {
            output.print(Printable.of(
                    switch (name) {
                        case "start" -> bundle.start();
                        case "stop" -> bundle.stop();
                        case "uninstall" -> bundle.uninstall();
                        default -> bundle.update();
                    }));
        }
        boolean onlyFlags = others.stream().allMatch(word -> word.toString().startsWith("-"));
        return onlyFlags && !deployed.isEmpty() ? null : inGogo(name, session, others);
    }

    private @Nullable Object update(CommandSession session, List<Object> arguments, ConsoleTerminal output)
            throws Exception {
        if (arguments.isEmpty() || arguments.size() > 2) {
            throw new AdminException("Usage: update BUNDLE [FILE|URL]. 'lb' lists the bundles.");
        }
        DeployedBundle bundle = deployedBundle(arguments.get(0)).orElse(null);
        if (bundle == null) {
            return inGogo("update", session, arguments);
        }
        output.print(Printable.of(
                arguments.size() == 1
                        ? bundle.update()
                        : bundle.updateFrom(arguments.get(1).toString(), session.currentDir())));
        return null;
    }

    private static @Nullable Object install(CommandSession session, List<Object> arguments) throws Exception {
        Object result = inGogo("install", session, arguments);
        if (!arguments.isEmpty() && session.get(CommandRegistry.TERMINAL) instanceof ConsoleTerminal terminal) {
            terminal.printError("What 'install' adds is gone after a restart; 'load FILE' deploys it for good.");
        }
        return result;
    }

    /** A library that was deleted or replaced stays for the modules that need it, and a refresh would stop those. */
    private void refreshPlatform() {
        FrameworkWiring framework =
                context.getBundle(Constants.SYSTEM_BUNDLE_LOCATION).adapt(FrameworkWiring.class);
        framework.refreshBundles(framework.getRemovalPendingBundles().stream()
                .filter(bundle -> !bundle.getLocation().startsWith(Deployments.LOCATION))
                .toList());
    }

    /** By its id, its symbolic name or its file. Empty for whatever is Gogo's to understand. */
    private Optional<DeployedBundle> deployedBundle(@Nullable Object argument) {
        String word = argument instanceof Bundle bundle ? "" + bundle.getBundleId() : String.valueOf(argument);
        for (Map.Entry<Long, String> file : deployments.filesByBundle().entrySet()) {
            Bundle bundle = context.getBundle(file.getKey());
            if (bundle != null
                    && Stream.of("" + file.getKey(), bundle.getSymbolicName(), bundle.getLocation(), file.getValue())
                            .anyMatch(word::equals)) {
                return Optional.of(new DeployedBundle(deployments, bundle, file.getValue()));
            }
        }
        if (word.matches("\\d{1,18}")) {
            Bundle bundle = context.getBundle(Long.parseLong(word));
            if (bundle == null) {
                throw new AdminException(
                        "There is no bundle " + word + "; each swap gives a new number. 'lb' lists them.");
            }
            if (bundle.getLocation().startsWith(Deployments.LOCATION)) {
                throw new AdminException(
                        "Bundle " + word + " is being swapped in or out, which the server finishes itself.");
            }
        }
        return Optional.empty();
    }

    private static @Nullable Object inGogo(String name, CommandSession session, List<Object> arguments)
            throws Exception {
        if (!(session.get("felix:" + name) instanceof Function original)) {
            throw new AdminException("Gogo's own " + name + " is not running.");
        }
        try {
            Object result = original.execute(session, new ArrayList<>(arguments));
            // These commands return text when they fail, which would pass for success.
            if (result instanceof String text
                    && !text.isBlank()
                    && !text.startsWith("Bundle ID: ")
                    && !text.startsWith("Bundle IDs: ")) {
                throw new AdminException(text.strip());
            }
            return result;
        } catch (IllegalArgumentException e) {
            if (String.valueOf(e.getMessage()).startsWith("Cannot coerce")) {
                throw new AdminException(
                        Printable.of(name + " finds no bundle in " + arguments + ". 'lb' lists the bundles."), e);
            }
            throw e;
        }
    }
}
