package org.simsa.deploy.runtime;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.osgi.framework.Bundle;
import org.osgi.framework.Constants;
import org.osgi.framework.wiring.BundleCapability;
import org.osgi.framework.wiring.BundleRequirement;
import org.osgi.framework.wiring.BundleRevision;
import org.osgi.service.component.runtime.ServiceComponentRuntime;
import org.osgi.service.component.runtime.dto.ComponentConfigurationDTO;
import org.osgi.service.component.runtime.dto.ComponentDescriptionDTO;
import org.osgi.service.component.runtime.dto.ReferenceDTO;
import org.osgi.service.component.runtime.dto.UnsatisfiedReferenceDTO;
import org.simsa.deploy.artifact.Artifact.DeclaredModule;
import org.simsa.deploy.artifact.DeployException;
import org.simsa.spi.Printable;
import org.simsa.spi.guard.ForeignFailure;

/** Says in a sentence why a bundle does not resolve, or a component does not run. */
public final class Diagnosis {
    private static final Pattern LEAST_VERSION = Pattern.compile("version>?=([\\w.]+)");
    private static final Pattern VERSION_LIMIT = Pattern.compile("!\\([\\w-]*version>=([\\w.]+)");
    private static final Pattern OWN_LINE = Pattern.compile("\\s+at (?!java\\.|jdk\\.|org\\.apache\\.felix\\.)(.*)");

    private final ServiceComponentRuntime components;
    private final Wiring wiring;

    Diagnosis(ServiceComponentRuntime components, Wiring wiring) {
        this.components = components;
        this.wiring = wiring;
    }

    /** What is wrong by now with a bundle that once started. */
    public Optional<String> trouble(InstalledBundle installed) {
        if (installed.isUninstalled()) {
            return Optional.of("its bundle was uninstalled. Delete the file, or have 'load' install it again.");
        }
        if (installed.isStopped()) {
            return Optional.of("its bundle is stopped; 'start " + installed.id() + "' starts it.");
        }
        return lack(installed).or(() -> ambiguity(installed));
    }

    /** Why a bundle's components do not run, if they do not. */
    public Optional<String> lack(InstalledBundle installed) {
        return missingServices(installed).map(DeployException::sentence).or(() -> failedActivation(installed));
    }

    /** A module that could get a package from either of two libraries may be running the wrong one's classes. */
    Optional<String> ambiguity(InstalledBundle installed) {
        return wiring.holdersOfUsedPackages(installed.bundle()).entrySet().stream()
                .filter(used ->
                        used.getValue().size() > 1 && installed.artifact().module() != null)
                .findFirst()
                .map(used -> Printable.of("it uses the package " + used.getKey() + ", which is in "
                        + String.join(" and ", used.getValue()) + ", and it runs the classes of "
                        + used.getValue().get(0)
                        + ". Delete one, or give the module a folder with its own library in lib/."));
    }

    DeployException unresolved(Bundle bundle, ForeignFailure failure) {
        List<String> needs = new ArrayList<>();
        for (BundleRequirement requirement : bundle.adapt(BundleRevision.class).getDeclaredRequirements(null)) {
            Map<String, String> directives = requirement.getDirectives();
            String effective = directives.getOrDefault(Constants.EFFECTIVE_DIRECTIVE, "resolve");
            if (!directives.containsKey(Constants.RESOLUTION_DIRECTIVE) && effective.equals("resolve")) {
                unmet(requirement).ifPresent(needs::add);
            }
        }
        String sentence = needs.isEmpty()
                ? "its packages do not fit those of the bundles it uses: " + failure
                : "it needs " + String.join("; and ", needs) + ". It starts by itself once that is there.";
        return DeployException.untilLibrariesChange(Printable.of(sentence));
    }

    /** The mandatory references of the module's component that have no service. */
    Optional<DeployException> missingServices(InstalledBundle installed) {
        DeclaredModule module = installed.artifact().module();
        ComponentDescriptionDTO description =
                module == null ? null : components.getComponentDescriptionDTO(installed.bundle(), module.component());
        if (description == null) {
            return Optional.empty();
        }
        List<String> services = new ArrayList<>();
        List<String> filters = new ArrayList<>();
        for (ComponentConfigurationDTO configuration : components.getComponentConfigurationDTOs(description)) {
            for (UnsatisfiedReferenceDTO missing : configuration.unsatisfiedReferences) {
                for (ReferenceDTO reference : description.references) {
                    if (reference.name.equals(missing.name)) {
                        String target = Objects.requireNonNullElse(missing.target, "");
                        services.add(reference.interfaceName + target + " (@Reference " + reference.name + ")");
                        filters.add("(&(objectClass=" + reference.interfaceName + ")" + target + ")");
                    }
                }
            }
        }
        String sentence = "it needs the service " + String.join(" and the service ", services)
                + ", which no bundle provides. It starts by itself once that is there.";
        return services.isEmpty()
                ? Optional.empty()
                : Optional.of(DeployException.untilServicesArrive(Printable.of(sentence), filters));
    }

    /** What a component's constructor or activate method threw, and where. */
    Optional<String> failedActivation(InstalledBundle installed) {
        for (ComponentDescriptionDTO description : components.getComponentDescriptionDTOs(installed.bundle())) {
            for (ComponentConfigurationDTO configuration : components.getComponentConfigurationDTOs(description)) {
                if (configuration.state == ComponentConfigurationDTO.FAILED_ACTIVATION) {
                    return Optional.of(Printable.of(description.implementationClass + " could not be created: "
                            + rootCause(String.valueOf(configuration.failure))));
                }
            }
        }
        return Optional.empty();
    }

    /** The innermost exception of a printed stack trace, with the first line that is the bundle's own. */
    private static String rootCause(String stackTrace) {
        String[] causes = stackTrace.split("\\RCaused by: ");
        String root = causes[causes.length - 1];
        Matcher line = OWN_LINE.matcher(root);
        return root.lines().findFirst().orElse("") + (line.find() ? " at " + line.group(1) : "");
    }

    private Optional<String> unmet(BundleRequirement requirement) {
        List<BundleCapability> candidates = wiring.candidatesFor(requirement);
        if (candidates.stream()
                .map(BundleCapability::getRevision)
                .anyMatch(provider -> provider.getWiring() != null || provider.equals(requirement.getRevision()))) {
            return Optional.empty();
        }
        String filter = requirement.getDirectives().getOrDefault(Constants.FILTER_DIRECTIVE, "");
        String namespace = requirement.getNamespace();
        String name = find(Pattern.compile(Pattern.quote(namespace) + "=([^)]*)"), filter)
                .orElse(filter);
        Optional<String> least = find(LEAST_VERSION, filter).filter(version -> !version.equals("0.0.0"));
        String limit = find(VERSION_LIMIT, filter).map(" up to "::concat).orElse(" or later");
        String versions =
                least.map(version -> " (version " + version + limit + ")").orElse("");
        String lack = candidates.isEmpty()
                ? ", which no bundle provides"
                : " from " + candidates.get(0).getRevision().getSymbolicName() + ", which cannot start either";
        return Optional.of(
                switch (namespace) {
                    case BundleRevision.PACKAGE_NAMESPACE -> "the package " + name + versions + lack;
                    case BundleRevision.BUNDLE_NAMESPACE -> "the bundle " + name + versions + lack;
                    case "osgi.ee" ->
                        "Java " + least.orElse(name) + ", and the server runs on Java "
                                + Runtime.version().feature();
                    default -> "the capability " + namespace + " " + name + versions + lack;
                });
    }

    private static Optional<String> find(Pattern pattern, String text) {
        return pattern.matcher(text).results().map(match -> match.group(1)).findFirst();
    }
}
